#include "probe.h"

#include <sched.h>

static int reaches(void) { return unshare(CLONE_NEWUSER) == 0; }
