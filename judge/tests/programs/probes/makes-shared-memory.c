#include "probe.h"

#include <sys/shm.h>

static int reaches(void) { return shmctl(shmget(IPC_PRIVATE, 4096, 0600), IPC_RMID, NULL) == 0; }
