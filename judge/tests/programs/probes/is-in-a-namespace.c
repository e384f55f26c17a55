#include "probe.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The target is a namespace as the kernel names it, such as net:[4026531840].
static int reaches(void) {
    char link[64], own[64] = {0};
    snprintf(link, sizeof link, "/proc/self/ns/%.3s", target);
    if (readlink(link, own, sizeof own - 1) < 0) abort();
    return !strcmp(own, target);
}
