#include <stdio.h>
#include <string.h>

static char text[1 << 20], pattern[1 << 20];
static int border[1 << 20], starts[1 << 20];

int main(void) {
    if (scanf("%s %s", text, pattern) != 2) return 1;
    int length = strlen(pattern), count = 0;
    for (int i = 1, k = 0; i < length; i++) {
        while (k && pattern[i] != pattern[k]) k = border[k - 1];
        border[i] = k += pattern[i] == pattern[k];
    }
    for (int i = 0, k = 0; text[i]; i++) {
        while (k && text[i] != pattern[k]) k = border[k - 1];
        k += text[i] == pattern[k];
        if (k == length) starts[count++] = i + 1 - length;
    }
    printf("%d\n", count);
    for (int i = 0; i < count; i++) printf("%d\n", starts[i]);
}
