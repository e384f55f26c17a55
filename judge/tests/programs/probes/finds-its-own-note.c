#include "probe.h"

#include <unistd.h>

static int reaches(void) { return access(target, F_OK) == 0 || (fopen(target, "w"), 0); }
