#include <stdio.h>
#include <stdlib.h>

int main(void) {
    volatile char *cells = malloc(512 << 20);
    for (int i = 0; i < 512 << 20; i += 4096) cells[i] = 1;
    puts("3");
}
