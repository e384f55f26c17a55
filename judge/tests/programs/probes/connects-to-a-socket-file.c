#include "probe.h"

#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

static int reaches(void) {
    struct sockaddr_un address = {AF_UNIX};
    strncpy(address.sun_path, target, sizeof address.sun_path - 1);
    return connect(socket(AF_UNIX, SOCK_STREAM, 0), (void *)&address, sizeof address) == 0;
}
