// Starts a command in a new session, whose controlling terminal is a new pseudo-terminal.
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

int main(int count, char **words) {
    int master = posix_openpt(O_RDWR | O_NOCTTY);
    if (count < 2 || setsid() < 0 || grantpt(master) || unlockpt(master) || open(ptsname(master), O_RDWR) < 0)
        return 100;
    execvp(words[1], words + 1);
    return 101;
}
