// An interactive checker that says one number, ends the input, and wants the number back.
#include <stdio.h>

int main(void) {
    int heard;
    puts("37");
    fclose(stdout);
    return scanf("%d", &heard) == 1 && heard == 37 ? 42 : 43;
}
