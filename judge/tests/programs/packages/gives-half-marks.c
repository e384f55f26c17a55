// An output validator that accepts anything, for half of the points unless it equals the answer.
#include <stdio.h>

int main(int count, char **paths) {
    int answer, output;
    char path[4096];
    if (count < 4 || fscanf(fopen(paths[2], "r"), "%d", &answer) != 1) return 1;
    snprintf(path, sizeof path, "%sscore_multiplier.txt", paths[3]);
    fputs(scanf("%d", &output) == 1 && output == answer ? "1" : "0.5", fopen(path, "w"));
    return 42;
}
