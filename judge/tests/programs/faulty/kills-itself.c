// Prints the right answer, and then ends itself in the way that its input names.
#define _GNU_SOURCE
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

static int leave(void *nothing) { return nothing != NULL; }

int main(void) {
    static char way[16], stack[1 << 16];
    if (scanf("%15s", way) != 1) return 1;
    puts("3");
    fflush(stdout);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    if (!strcmp(way, "raise")) raise(SIGTERM);
    if (!strcmp(way, "kill")) kill(getpid(), SIGKILL);
    if (!strcmp(way, "group")) kill(0, SIGHUP);
    if (!strcmp(way, "abort")) abort();
    if (!strcmp(way, "exit")) exit(128 + SIGTERM);
    if (!strcmp(way, "clone")) clone(leave, stack + sizeof stack, SIGTERM, NULL);
    if (!strcmp(way, "timer")) {
        timer_t timer;
        timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL}, &timer);
        timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = 1}, NULL);
    }
    if (!strcmp(way, "limit") && setrlimit(RLIMIT_CPU, &(struct rlimit){0, 0}) == 0)
        for (;;) {}
    pause();
}
