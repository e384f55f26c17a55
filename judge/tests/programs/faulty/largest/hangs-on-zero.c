// Never ends if the largest value is 0.
#include <stdio.h>

int main(void) {
    int count, value;
    volatile int best = -1000;
    for (scanf("%d", &count); scanf("%d", &value) == 1;) best = value > best ? value : best;
    while (!best) {}
    printf("%d\n", best);
}
