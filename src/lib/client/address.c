#include "lib/client/address.h"

#include <sys/socket.h>

#include "lib/private.h"
#include "util/text.h"

int socket_address(const char *path, struct sockaddr_un *address, struct error *error)
{
	*address = (struct sockaddr_un){.sun_family = AF_UNIX};
	if (!*path || !text_copy(address->sun_path, sizeof(address->sun_path), path))
		return refuse(error, "a socket's path has 1 to %zu characters, unlike '%s'",
			      sizeof(address->sun_path) - 1, path);
	return 0;
}

int runtime_socket(bool simulated, bool create_folder, char *path, size_t size, struct error *error)
{
	const int result = chipctl_runtime_folder(path, size, create_folder);

	if (result < 0)
		return fail(error, -result, "%s", path);
	text_append(path, size, simulated ? "/ledd-sim.sock" : "/ledd.sock");
	return 0;
}
