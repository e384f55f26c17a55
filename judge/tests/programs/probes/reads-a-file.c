#include "probe.h"

static int reaches(void) {
    FILE *file = fopen(target, "r");
    return file && fgetc(file) != EOF;
}
