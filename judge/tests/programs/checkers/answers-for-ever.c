// The checker of a game with no limit on questions.
#include <stdio.h>

int main(void) {
    for (int guess; scanf("%d", &guess) == 1; fflush(stdout)) puts("<");
    return 43;
}
