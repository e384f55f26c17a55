// Uses 0.3 s of CPU time, however fast the machine.
#include <stdio.h>
#include <time.h>

int main(void) {
    int a, b;
    while (clock() < CLOCKS_PER_SEC * 3 / 10) {
        for (volatile int turn = 0; turn < 100000; turn++) {}
    }
    if (scanf("%d %d", &a, &b) == 2) printf("%d\n", a + b);
}
