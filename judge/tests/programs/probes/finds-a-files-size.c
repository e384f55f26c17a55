#include "probe.h"

#include <sys/stat.h>

static int reaches(void) {
    struct stat found;
    return stat(target, &found) == 0 && found.st_size > 0;
}
