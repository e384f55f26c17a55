#include "probe.h"

#include <linux/capability.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int is_spare(unsigned id) { return 60706 <= id && id <= 61183; }

static int reaches(void) {
    if (!strcmp(target, "user")) return !is_spare(getuid()) || !is_spare(geteuid());
    if (!strcmp(target, "group")) return !is_spare(getgid()) || !is_spare(getegid());
    if (!strcmp(target, "groups")) return getgroups(0, NULL) != 0;
    struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct sets[2];
    if (syscall(SYS_capget, &header, sets) != 0) abort();
    return sets[0].permitted || sets[1].permitted;
}
