#include "probe.h"

#include <unistd.h>

static int reaches(void) {
    long result = 20;  // getpid
    __asm__ volatile("int $0x80" : "+a"(result) : : "r8", "r9", "r10", "r11", "memory");
    return result == getpid();
}
