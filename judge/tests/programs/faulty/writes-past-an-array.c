#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int a, b;
    volatile int *cells = malloc(2 * sizeof *cells);
    if (scanf("%d %d", &a, &b) != 2) return 1;
    cells[b] = a;
    printf("%d\n", cells[b] + b);
}
