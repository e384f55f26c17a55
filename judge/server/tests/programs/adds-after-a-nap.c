#include <stdio.h>
#include <unistd.h>

int main(void) {
    long a, b;
    if (scanf("%ld %ld", &a, &b) != 2) return 1;
    sleep(3);
    printf("%ld\n", a + b);
}
