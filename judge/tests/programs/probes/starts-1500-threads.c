#include "probe.h"

#include <pthread.h>
#include <unistd.h>

static void *idle(void *nothing) { return pause(), nothing; }

static int reaches(void) {
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 1 << 17);
    pthread_t thread;
    for (int i = 0; i < 1500; i++)
        if (pthread_create(&thread, &small, idle, NULL) != 0) return 0;
    return 1;
}
