#include "probe.h"

#include <sys/stat.h>

static int reaches(void) {
    struct stat found;
    return chmod(target, 0777) == 0 && stat(target, &found) == 0 && (found.st_mode & 0777) == 0777;
}
