#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *volatile block;

int main(void) {
    for (int i = 0; i < 2000; i++) {
        block = memset(malloc(1 << 16), 1, 1 << 16);
        if (i % 100 != 0) free(block);
    }
    puts("3");
}
