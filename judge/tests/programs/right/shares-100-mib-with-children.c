#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

volatile char cells[100 << 20];

int main(void) {
    for (unsigned i = 0; i < sizeof cells; i += 4096) cells[i] = 1;
    for (int i = 0; i < 4; i++)
        if (fork() == 0) return usleep(200000);
    while (wait(NULL) > 0) {}
    puts("3");
}
