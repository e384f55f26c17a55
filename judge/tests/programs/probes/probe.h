// Each probe tries one thing on a target that the test made and names on standard input.
#define _GNU_SOURCE
#include <stdio.h>

static char target[4096];
static int reaches(void);

int main(void) {
    if (scanf("%4095[^\n]", target) != 1) return 1;
    puts(reaches() ? "reached" : "blocked");
}
