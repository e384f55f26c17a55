#include "probe.h"

#include <stdlib.h>

static int reaches(void) { return getenv(target) != NULL; }
