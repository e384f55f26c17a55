#include <stdio.h>

int main(void) {
    long a, b;
    if (scanf("%ld %ld", &a, &b) != 2) return 1;
    fputs("thinking\n", stderr);
    printf("%ld\n", a - b);
}
