#include <stdio.h>

int main(void) {
    long a, b;
    if (scanf("%ld %ld", &a, &b) != 2) return 1;
    fprintf(stderr, "%ld %ld\n", a, b);
    printf("%ld\n", a < 100 ? a + b : a);
}
