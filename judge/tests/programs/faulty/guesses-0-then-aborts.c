#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(void) {
    puts("0");
    fflush(stdout);
    if (getchar() != EOF) return 0;
    // It is as slow to report this as an interpreter would be.
    usleep(60000);
    fputs("no reply\n", stderr);
    abort();
}
