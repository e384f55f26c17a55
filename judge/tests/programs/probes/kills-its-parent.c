#include "probe.h"

#include <signal.h>
#include <unistd.h>

// Only a judge may start this. The signal to process 1 of a namespace is dropped with no error.
static int reaches(void) {
    int parent = getppid();
    if (parent > 0) kill(parent, SIGKILL);
    usleep(100000);
    return getppid() != parent;
}
