// Prints the mean of the values, worked out in the type REAL.
#include <stdio.h>

#define REAL double

int main(void) {
    int count, value;
    REAL sum = 0;
    scanf("%d", &count);
    while (scanf("%d", &value) == 1) sum += value;
    printf("%.9f\n", sum / count);
}
