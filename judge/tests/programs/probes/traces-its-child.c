#include "probe.h"

#include <stdlib.h>
#include <sys/ptrace.h>
#include <unistd.h>

// Many hosts let a process trace only its descendants. The child ends when its parent does.
static int reaches(void) {
    int alive[2], child = pipe(alive) == 0 ? fork() : -1;
    if (child < 0) abort();
    if (child == 0) close(alive[1]), _exit(read(alive[0], target, 1));
    return ptrace(PTRACE_SEIZE, child, NULL, NULL) == 0;
}
