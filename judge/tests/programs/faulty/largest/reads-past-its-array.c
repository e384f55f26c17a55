// Has room for three values, and usually gets away with more.
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int count, *values = malloc(3 * sizeof(int)), best = 0;
    scanf("%d", &count);
    for (int i = 0; i < count; i++) {
        scanf("%d", &values[i]);
        if (values[i] > values[best]) best = i;
    }
    printf("%d\n", values[best]);
}
