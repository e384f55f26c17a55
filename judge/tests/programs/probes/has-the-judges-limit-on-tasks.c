#include "probe.h"

#include <stdlib.h>
#include <sys/resource.h>

static int reaches(void) {
    struct rlimit tasks;
    if (getrlimit(RLIMIT_NPROC, &tasks) != 0) abort();
    return tasks.rlim_max >= strtoull(target, NULL, 10);
}
