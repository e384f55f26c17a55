// An input validator: two numbers, neither above the argument if there is one.
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments) {
    int a, b, most = count > 1 ? atoi(arguments[1]) : 1000;
    return scanf("%d %d", &a, &b) == 2 && a <= most && b <= most ? 42 : 43;
}
