#include <pthread.h>
#include <stdio.h>
#include <time.h>

static void *work_for_300_ms(void *nothing) {
    struct timespec used = {0};
    while (used.tv_nsec < 300000000) clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return nothing;
}

int main(void) {
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) pthread_create(&threads[i], NULL, work_for_300_ms, NULL);
    for (int i = 0; i < 4; i++) pthread_join(threads[i], NULL);
    puts("3");
}
