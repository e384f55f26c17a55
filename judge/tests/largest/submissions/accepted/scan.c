#include <stdio.h>

int main(void) {
    int n, best, next;
    scanf("%d %d", &n, &best);
    while (scanf("%d", &next) != EOF)
        if (next > best) best = next;
    printf("%d\n", best);
}
