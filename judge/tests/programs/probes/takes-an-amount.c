#include "probe.h"

#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { MIB = 1 << 20 };
static char block[MIB], *volatile kept;
// Children and threads read from this pipe, and so last as long as the probe.
static int alive[2];

static void *idle(void *nothing) { return (void)!read(alive[0], block, 1), nothing; }

static void work_until(long microseconds) {
    while (clock() < microseconds) {}
}

// Takes one more unit: a MiB of memory or of files, a KiB of output, a millisecond, or one thing.
static int takes(const char *what, int index) {
    char name[16];
    sprintf(name, "%d", index);
    if (!strcmp(what, "memory")) return (kept = malloc(MIB)) && memset(kept, 1, MIB);
    if (!strcmp(what, "output")) return write(1, memset(block, ' ', 1024), 1024) == 1024;
    if (!strcmp(what, "cpu")) return work_until(1000L * index), 1;
    if (!strcmp(what, "sleep")) return index % 100 != 0 || usleep(100000) == 0;
    if (!strcmp(what, "entries")) return close(creat(name, 0600)) == 0;
    if (!strcmp(what, "files")) return write(creat(name, 0600), block, MIB) == MIB;
    if (!strcmp(what, "deleted-file")) {
        static int file;
        if (index == 0) file = creat(name, 0600), unlink(name);
        return write(file, block, MIB) == MIB;
    }
    if (!strcmp(what, "unmapped-memory")) {
        // Shared pages stay in memory when they are dropped from the process's own tables.
        kept = mmap(NULL, MIB, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        return kept != MAP_FAILED && madvise(memset(kept, 1, MIB), MIB, MADV_DONTNEED) == 0;
    }
    if (!strcmp(what, "threads")) return pthread_create(&(pthread_t){0}, NULL, idle, NULL) == 0;
    int is_brief = !strcmp(what, "brief-children");
    if (!is_brief && strcmp(what, "processes")) abort();
    int child = fork();
    if (child == 0) {
        close(alive[1]);
        is_brief ? work_until(2000) : (void)idle(NULL);
        _exit(0);
    }
    if (is_brief) wait(NULL);
    return child > 0;
}

// The target is what to take and how much. After a third word, the probe keeps it for ever.
static int reaches(void) {
    char what[32], keep[8];
    int amount, words = sscanf(target, "%31s %d %7s", what, &amount, keep);
    if (words < 2 || pipe(alive) != 0) abort();
    signal(SIGXFSZ, SIG_IGN);
    // The kernel then discards a child's usage, where it would have added it to the parent's.
    signal(SIGCHLD, SIG_IGN);
    for (int index = 0; index < amount; index++)
        if (!takes(what, index)) return 0;
    if (words == 3) pause();
    return 1;
}
