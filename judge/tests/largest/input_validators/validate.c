#include <stdio.h>

int main(void) {
    int n, number;
    if (scanf("%d", &n) != 1 || n < 1 || n > 100) return 43;
    while (n--)
        if (scanf("%d", &number) != 1 || number < -99 || number > 99) return fputs("out of range", stderr), 43;
    return scanf("%d", &number) == EOF ? 42 : 43;
}
