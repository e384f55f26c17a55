#include <stdio.h>

int main(void) {
    unsigned long long count;
    if (scanf("%llu", &count) != 1) return 1;
    for (unsigned long long index = 1; index <= count; index++) {
        unsigned long long mixed = index * 0x9e3779b97f4a7c15ULL;
        printf((mixed >> 20) % 5 ? "%llu " : "%llu \r\n", (mixed >> 34) >> (mixed % 24));
    }
}
