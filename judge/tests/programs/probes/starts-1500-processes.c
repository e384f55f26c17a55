#include "probe.h"

#include <unistd.h>

static int reaches(void) {
    for (int i = 0; i < 1500; i++) {
        int child = fork();
        if (child < 0) return 0;
        if (child == 0) _exit(0);
    }
    return 1;
}
