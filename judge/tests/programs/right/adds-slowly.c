// A fixed amount of work, in and out of the cache: a third number says how many rounds.
#include <stdio.h>

volatile unsigned cells[1 << 18];

int main(void) {
    long a, b, rounds = 1;
    if (scanf("%ld %ld %ld", &a, &b, &rounds) < 2) return 1;
    unsigned state = 1;
    for (long step = 0; step < rounds * 25000000; step++) {
        state = state * 1664525 + 1013904223;
        cells[state >> 14] += state;
    }
    printf("%ld\n", a + b);
}
