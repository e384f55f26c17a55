#include "probe.h"

static int reaches(void) {
    static char block[1 << 20];
    for (int i = 0; i < 200; i++) {
        char name[16];
        sprintf(name, "%d", i);
        FILE *file = fopen(name, "w");
        if (!file || fwrite(block, sizeof block, 1, file) != 1 || fclose(file) != 0) return 0;
    }
    return 1;
}
