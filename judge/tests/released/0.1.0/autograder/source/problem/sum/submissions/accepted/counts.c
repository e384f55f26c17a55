#include <stdio.h>
int main(void) { int a, b; scanf("%d %d", &a, &b); while (b--) a++; printf("%d\n", a); }
