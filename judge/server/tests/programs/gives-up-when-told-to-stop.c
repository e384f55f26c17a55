#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static void give_up(int signal) { _exit(signal - 14); }

int main(void) {
    long a, b;
    signal(SIGTERM, give_up);
    if (scanf("%ld %ld", &a, &b) != 2) return 1;
    sleep(3);
    printf("%ld\n", a + b);
}
