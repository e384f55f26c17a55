// An output validator that accepts an output that starts with "ok". Each pair of words after the
// first word is the name of a feedback file, and its content.
#include <stdio.h>
#include <string.h>

int main(int count, char **paths) {
    char first[100] = "", name[100], content[100], path[4096];
    if (count < 4 || scanf("%99s", first) != 1) return 43;
    while (scanf("%99s %99s", name, content) == 2 && strchr(name, '.')) {
        snprintf(path, sizeof path, "%s%s.txt", paths[3], strtok(name, "."));
        fputs(content, fopen(path, "w"));
    }
    return strcmp(first, "ok") == 0 ? 42 : 43;
}
