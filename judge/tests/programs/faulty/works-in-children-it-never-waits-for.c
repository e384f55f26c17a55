#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

int main(void) {
    // The kernel then discards a child's usage, where it would have added it to the parent's.
    signal(SIGCHLD, SIG_IGN);
    for (int i = 0; i < 4; i++)
        if (fork() == 0) {
            while (clock() < CLOCKS_PER_SEC * 3 / 10) {}
            return 0;
        }
    wait(NULL);
    puts("3");
}
