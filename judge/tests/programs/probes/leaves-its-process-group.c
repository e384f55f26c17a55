#include "probe.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static int reaches(void) {
    int group = getpgrp(), status;
    if (fork() == 0) {
        strcmp(target, "setsid") ? setpgid(0, 0) : setsid();
        _exit(getpgrp() != group);
    }
    if (wait(&status) < 0 || !WIFEXITED(status)) abort();
    return WEXITSTATUS(status);
}
