#include "probe.h"

#include <sys/mman.h>

static int reaches(void) { return memfd_create(target, 0) >= 0; }
