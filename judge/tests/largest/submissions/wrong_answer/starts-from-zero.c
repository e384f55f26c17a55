#include <stdio.h>

int main(void) {
    int n, best = 0, next;
    scanf("%d", &n);
    while (scanf("%d", &next) != EOF)
        if (next > best) best = next;
    printf("%d\n", best);
}
