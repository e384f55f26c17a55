#include "probe.h"

#include <libgen.h>
#include <unistd.h>

static int reaches(void) {
    char own[4096] = {0};
    if (readlink("/proc/self/exe", own, sizeof own - 1) < 0 || chdir(dirname(own)) != 0) return 0;
    return fopen(target, "w") != NULL && remove(target) == 0;
}
