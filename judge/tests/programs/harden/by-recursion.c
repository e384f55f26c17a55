// Finds the largest value by recursion.
#include <stdio.h>

static long largest(int left) {
    long first, rest;
    if (scanf("%ld", &first) != 1 || left == 1) return first;
    rest = largest(left - 1);
    return rest < first ? first : rest;
}

int main(void) {
    int count;
    if (scanf("%d", &count) == 1) printf("%ld\n", largest(count));
}
