#include "probe.h"

#include <stddef.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

static int reaches(void) {
    struct sockaddr_un address = {AF_UNIX};
    strncpy(address.sun_path + 1, target, sizeof address.sun_path - 2);
    int pair[2], size = offsetof(struct sockaddr_un, sun_path) + 1 + strlen(target);
    return socketpair(AF_UNIX, SOCK_DGRAM, 0, pair) == 0 && sendto(pair[0], "x", 1, 0, (void *)&address, size) == 1;
}
