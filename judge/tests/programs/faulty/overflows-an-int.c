#include <limits.h>
#include <stdio.h>

int main(void) {
    int a, b;
    if (scanf("%d %d", &a, &b) != 2) return 1;
    volatile int beyond = INT_MAX + a;
    printf("%d\n", a + b);
}
