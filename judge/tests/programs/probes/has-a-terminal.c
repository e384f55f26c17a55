#include "probe.h"

#include <stdlib.h>

// Opening /dev/tty could also be refused by the rules for files, so the kernel is asked.
static int reaches(void) {
    int terminal;
    FILE *status = fopen("/proc/self/stat", "r");
    if (!status || fscanf(status, "%*d %*s %*c %*d %*d %*d %d", &terminal) != 1) abort();
    return terminal != 0;
}
