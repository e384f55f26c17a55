#include <stdio.h>
int main(void) { int a, b; scanf("%d %d", &a, &b); fputs("subtracting", stderr); printf("%d\n", a - b); }
