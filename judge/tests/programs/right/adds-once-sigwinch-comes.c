// Takes the name that follows the two numbers, and waits until a test lets it go on.
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>

int main(void) {
    int a, b, signal;
    char name[16];
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGWINCH);
    sigprocmask(SIG_BLOCK, &awaited, NULL);
    if (scanf("%d %d %15s", &a, &b, name) != 3) return 1;
    prctl(PR_SET_NAME, name);
    sigwait(&awaited, &signal);
    printf("%d\n", a + b);
}
