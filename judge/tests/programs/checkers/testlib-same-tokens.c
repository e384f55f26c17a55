// Follows testlib's conventions: accepts the two numbers of the answer in either order.
#include <stdio.h>

int main(int count, char **paths) {
    int input, got[2], expected[2];
    if (count != 4 || fscanf(fopen(paths[1], "r"), "%d", &input) != 1) return 3;
    if (fscanf(fopen(paths[3], "r"), "%d %d", expected, expected + 1) != 2) return 3;
    if (fscanf(fopen(paths[2], "r"), "%d %d", got, got + 1) != 2) return fputs("wrong output format", stderr), 2;
    if (got[0] == expected[0] && got[1] == expected[1]) return 0;
    if (got[0] == expected[1] && got[1] == expected[0]) return 0;
    fprintf(stderr, "wrong answer %d and %d", got[0], got[1]);
    return 1;
}
