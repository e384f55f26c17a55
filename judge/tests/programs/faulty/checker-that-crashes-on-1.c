#include <stdio.h>
#include <stdlib.h>

int main(int count, char **paths) {
    if (count == 4 && fgetc(fopen(paths[1], "r")) == '1') abort();
}
