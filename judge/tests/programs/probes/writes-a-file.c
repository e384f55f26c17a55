#include "probe.h"

static int reaches(void) { return fopen(target, "w") != NULL; }
