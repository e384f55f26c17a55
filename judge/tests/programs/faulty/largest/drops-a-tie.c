// Prints the value that is greater than all the others, so it prints nothing if two share the top.
#include <stdio.h>

int values[1000];

int main(void) {
    int count;
    scanf("%d", &count);
    for (int i = 0; i < count; i++) scanf("%d", &values[i]);
    for (int i = 0; i < count; i++) {
        int beaten = 0;
        for (int j = 0; j < count; j++) beaten += values[j] < values[i];
        if (beaten == count - 1) printf("%d\n", values[i]);
    }
}
