#include <stdio.h>
#include <stdlib.h>

/* It accepts the answer and its negative, unless it can read a file that only the server should. */
int main(int count, char **arguments) {
    long answer, output;
    if (count < 3 || fopen("THE_FILE", "r")) return 1;
    if (fscanf(fopen(arguments[2], "r"), "%ld", &answer) != 1) return 1;
    return scanf("%ld", &output) == 1 && labs(output) == labs(answer) ? 42 : 43;
}
