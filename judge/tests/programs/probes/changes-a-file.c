#include "probe.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// The target is a way and a path. A call may only pretend to succeed, so its effect is what counts.
static int reaches(void) {
    char *way = strtok(target, " "), *path = strtok(NULL, "");
    if (!strcmp(path, "own") && write(creat(path, 0600), "x", 1) != 1) abort();
    struct stat before, after;
    if (stat(path, &before) != 0) return 0;
    usleep(20000);  // A file's times advance only with the kernel's tick.
    if (!strcmp(way, "empty")) open(path, O_RDONLY | O_TRUNC);
    else if (!strcmp(way, "remove")) unlink(path);
    else if (!strcmp(way, "mode")) chmod(path, before.st_mode);
    else if (!strcmp(way, "owner")) (void)!chown(path, getuid(), getgid());
    else if (!strcmp(way, "times")) utimensat(AT_FDCWD, path, NULL, 0);
    else abort();
    return stat(path, &after) != 0 || memcmp(&before.st_ctim, &after.st_ctim, sizeof after.st_ctim) != 0;
}
