#include "probe.h"

#include <sys/syscall.h>
#include <unistd.h>

static int reaches(void) {
    char parameters[120] = {0};
    return syscall(SYS_io_uring_setup, 1, parameters) >= 0;
}
