#include <stdio.h>

int main(void) {
    puts("50");
    getchar();
}
