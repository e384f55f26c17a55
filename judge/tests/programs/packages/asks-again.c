// A multi-pass validator of sums: after a right one with a term below 3, asks for the next.
#include <stdio.h>

int main(int count, char **paths) {
    int a, b, sum;
    char path[4096];
    if (count < 4 || fscanf(fopen(paths[1], "r"), "%d %d", &a, &b) != 2) return 1;
    if (scanf("%d", &sum) != 1 || sum != a + b) return 43;
    snprintf(path, sizeof path, "%snextpass.in", paths[3]);
    if (b < 3) fprintf(fopen(path, "w"), "%d %d\n", sum, b + 1);
    return 42;
}
