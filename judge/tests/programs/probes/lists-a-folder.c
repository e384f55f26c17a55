#include "probe.h"

#include <dirent.h>

static int reaches(void) { return opendir(target) != NULL; }
