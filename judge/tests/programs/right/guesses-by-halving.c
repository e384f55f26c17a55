#include <stdio.h>

int main(void) {
    char reply = 0;
    for (int low = 1, high = 100; reply != '=';) {
        int guess = (low + high) / 2;
        printf("%d\n", guess);
        fflush(stdout);
        if (scanf(" %c", &reply) != 1) return 1;
        if (reply == '<') high = guess - 1;
        if (reply == '>') low = guess + 1;
    }
}
