// Stands for a program that a busy neighbour slows down once. Its input is a file to remember by.
#include <fcntl.h>
#include <stdio.h>
#include <time.h>

int main(void) {
    char path[4096];
    if (scanf("%4095s", path) != 1) return 1;
    if (open(path, O_CREAT | O_EXCL, 0600) >= 0)
        while (clock() < CLOCKS_PER_SEC * 6 / 10) {}
    puts("3");
}
