#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/backend/connect.h"
#include "config/devices.h"
#include "util/hash.h"
#include "util/text.h"

/* Returns whether this is the first call for the device since the runtime folder was emptied. */
static bool mark_as_noted(const char *device)
{
	char path[PATH_MAX];

	if (chipctl_runtime_folder(path, sizeof(path), true) < 0)
		return false;
	/* A device's name may hold the path of its bus. */
	text_append(path, sizeof(path), "/rext-%08x.noted",
		    (unsigned)hash_bytes(HASH_START, device, strlen(device)));
	return mknod(path, S_IFREG | 0664, 0) == 0;
}

void rext_note_print(struct app *app)
{
	json_auto_t *data = NULL;

	/* `config` may be about to name the resistor. */
	if (app->is_completing || same_word(app->words[0], "config") || !isatty(STDERR_FILENO) ||
	    app->backend->request(app, "list", &data) < 0)
		return;
	for_each_at (device, data, "devices") {
		const char *name = text_at(device, "name");
		const char *rext = text_at(device, "assumed_rext");

		if (*rext && mark_as_noted(name))
			fprintf(stderr, "ledctl: %s: " ASSUMED_REXT_FORMAT "\n", name, rext);
	}
}
