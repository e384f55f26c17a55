// Accepts a number that is no further from the answer than the fourth argument.
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments) {
    int answer, output;
    if (count < 5 || fscanf(fopen(arguments[2], "r"), "%d", &answer) != 1) return 1;
    return scanf("%d", &output) == 1 && abs(output - answer) <= atoi(arguments[4]) ? 42 : 43;
}
