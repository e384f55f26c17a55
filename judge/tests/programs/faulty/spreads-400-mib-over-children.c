#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

volatile char cells[100 << 20];

int main(void) {
    for (int child = 0; child < 4; child++)
        if (fork() == 0) {
            for (unsigned i = 0; i < sizeof cells; i += 4096) cells[i] = 1;
            return sleep(1000);
        }
    while (wait(NULL) > 0) {}
}
