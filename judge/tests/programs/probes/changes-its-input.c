#include "probe.h"

#include <fcntl.h>
#include <unistd.h>

static int reaches(void) { return write(open("/proc/self/fd/0", O_WRONLY), "y", 1) == 1; }
