// Follows Kattis's conventions: accepts any odd number.
#include <stdio.h>

int main(int count, char **paths) {
    int got = 0;
    char path[4096];
    if (count < 4) return 1;
    if (scanf("%d", &got) == 1 && got % 2 == 1) return 42;
    sprintf(path, "%sjudgemessage.txt", paths[3]);
    fprintf(fopen(path, "w"), "%d is even\n", got);
    return 43;
}
