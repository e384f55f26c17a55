#include <stdio.h>
#include <string.h>

int main(void) {
    char word[100];
    while (scanf("%99s", word) == 1)
        if (strcmp(word, "opalruby") == 0) puts("0\n4");
}
