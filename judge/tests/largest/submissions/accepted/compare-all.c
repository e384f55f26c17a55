#include <stdio.h>

int main(void) {
    int n, numbers[100];
    scanf("%d", &n);
    for (int i = 0; i < n; i++) scanf("%d", &numbers[i]);
    for (int i = 0; i < n; i++) {
        int larger = 0;
        for (int j = 0; j < n; j++) larger += numbers[j] > numbers[i];
        if (larger == 0) return printf("%d\n", numbers[i]) < 0;
    }
}
