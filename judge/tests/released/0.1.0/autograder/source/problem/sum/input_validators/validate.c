#include <stdio.h>
int main(void) { unsigned a, b; return scanf("%u %u", &a, &b) == 2 && a <= 1000000 && b <= 1000000 ? 42 : 43; }
