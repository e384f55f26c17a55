#include <stdio.h>

int main(void) {
    FILE *file = fopen("note.txt", "w+");
    if (!file) return 1;
    fputs("3", file);
    rewind(file);
    putchar(fgetc(file));
}
