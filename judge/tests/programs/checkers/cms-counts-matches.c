// Follows CMS's conventions: the score is the share of the answer's numbers that the output has.
// Like most checkers, it trusts the answer, so it exits with 1 on one without numbers.
#include <stdio.h>

int main(int count, char **paths) {
    int all = 0, right = 0, expected, got;
    FILE *answer = count == 4 ? fopen(paths[2], "r") : NULL, *output = fopen(paths[3], "r");
    while (answer && output && fscanf(answer, "%d", &expected) == 1) {
        all++;
        right += fscanf(output, "%d", &got) == 1 && got == expected;
    }
    if (all == 0) return 1;
    printf("%f\n", (double)right / all);
    fprintf(stderr, "translate:%s\n", right == all ? "success" : right ? "partial" : "wrong");
}
