#include "probe.h"

#include <stdlib.h>
#include <unistd.h>

static int reaches(void) { return write(atoi(target), "x", 1) == 1; }
