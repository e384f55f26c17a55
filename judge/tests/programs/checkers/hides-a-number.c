// The checker of a guessing game: answers each guess from 1 to 100 with <, > or =, seven times.
#include <stdio.h>

int main(int count, char **paths) {
    int secret, guess;
    if (count < 4 || fscanf(fopen(paths[1], "r"), "%d", &secret) != 1) return 1;
    for (int turn = 0; turn < 7 && scanf("%d", &guess) == 1 && guess >= 1 && guess <= 100; turn++) {
        puts(secret < guess ? "<" : secret > guess ? ">" : "=");
        fflush(stdout);
        if (guess == secret) return 42;
    }
    return 43;
}
