// Starts a child that takes the name on standard input, leaves the session and sleeps. The parent
// then prints 3 and ends, unless a second word asks it to stay.
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

int main(void) {
    char name[16], stay[16], nothing;
    int words = scanf("%15s %15s", name, stay), named[2];
    if (words < 1 || pipe(named) != 0) return 1;
    if (fork() == 0) {
        setsid();
        prctl(PR_SET_NAME, name);
        close(named[1]);
        return sleep(300);
    }
    close(named[1]);
    if (read(named[0], &nothing, 1) != 0 || words == 2) sleep(300);
    puts("3");
}
