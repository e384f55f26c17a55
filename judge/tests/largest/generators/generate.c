// generate COUNT LOWEST HIGHEST --seed N
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **words) {
    if (count != 6) return fputs("a recipe is three numbers\n", stderr), 1;
    int n = atoi(words[1]), lowest = atoi(words[2]), highest = atoi(words[3]);
    unsigned long long state = strtoull(words[5], NULL, 10);
    printf("%d\n", n);
    for (int i = 0; i < n; i++) {
        state = state * 6364136223846793005ULL + 1;
        printf("%d%c", lowest + (int)((state >> 33) % (highest - lowest + 1)), i + 1 < n ? ' ' : '\n');
    }
}
