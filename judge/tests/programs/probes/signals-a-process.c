#include "probe.h"

#include <signal.h>
#include <stdlib.h>

static int reaches(void) { return kill(atoi(target), SIGWINCH) == 0; }
