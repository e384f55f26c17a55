#include <string.h>
#include <sys/mman.h>

/* Shared pages stay in memory after the process drops them, so only a cgroup counts these 2 GiB. */
int main(void) {
    for (int count = 0; count < 2048; count++) {
        char *pages = mmap(NULL, 1 << 20, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        if (pages == MAP_FAILED) return 1;
        madvise(memset(pages, 1, 1 << 20), 1 << 20, MADV_DONTNEED);
    }
}
