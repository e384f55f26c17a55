// Finds the largest value by sorting.
#include <stdio.h>
#include <stdlib.h>

static int descending(const void *left, const void *right) {
    return *(const int *)right - *(const int *)left;
}

int main(void) {
    static int values[1000];
    size_t count = 0;
    scanf("%*d");
    while (scanf("%d", values + count) == 1) ++count;
    qsort(values, count, sizeof *values, descending);
    return printf("%d\n", *values) < 0;
}
