#include "cli/backend/connect.h"

#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "cli/backend/remote.h"
#include "cli/backend/rext_note.h"
#include "cli/common/print.h"
#include "cli/common/signals.h"
#include "cli/standalone/standalone.h"
#include "util/text.h"

/* Asks whether ledd holds the device, and whether it has read the same files as -c names. */
static int ask_ledd(struct app *app, struct client *client, const char *device, bool *held,
		    bool *same_files)
{
	json_t *data = NULL;
	int result = remote_use(client, device, &data, &app->error);

	if (result < 0)
		return result;

	char *ours = app->options.config ? config_full_path(app->options.config) : NULL;
	const char *theirs = json_string_value(json_object_get(data, "config"));

	if (ours)
		text_sanitize(ours);
	*held = !device || is_true_at(data, "held");
	*same_files = !ours || (theirs && strcmp(ours, theirs) == 0);
	if (!*same_files)
		error_set(&app->error, "ledd runs with %s, not %s; leave out -c, or stop ledd",
			  theirs ? theirs : "another file", ours);
	if (app->options.simulate && !is_true_at(data, "simulated"))
		result = refuse(&app->error,
				"--sim never reaches hardware, and the ledd on this socket "
				"drives real chips");
	json_decref(data);
	free(ours);
	return result;
}

/* Writes the chip, bus and address that the name after -d stands for in our own files. */
static int find_place(struct app *app, char place[PATH_MAX])
{
	struct chipctl_device *handle = NULL;
	int result = standalone_start(app);

	if (result < 0)
		return result;
	result = app->backend->device(app, &handle);
	if (result < 0)
		return result;
	snprintf(place, PATH_MAX, "%s,force=yes", chipctl_label(handle));
	return 0;
}

int app_check_ledd(struct app *app, struct client *client)
{
	const char *device = app->options.device;
	bool held = false;
	bool same_files = false;

	if (!device && !app->options.config && !app->options.simulate)
		return 0;

	int result = ask_ledd(app, client, device, &held, &same_files);

	/* In other files than ledd's, the name may stand for another chip. */
	if (result == 0 && device && !strchr(device, '@') && !same_files) {
		char place[PATH_MAX];

		result = find_place(app, place);
		if (result < 0)
			return result;
		result = ask_ledd(app, client, place, &held, &same_files);
	}
	if (result < 0)
		return result;
	if (held)
		return same_files ? 0 : -EINVAL;
	if (app->options.insist_on_ledd)
		return refuse(&app->error, "ledd does not hold %s", device);
	client_close(client);
	return 0;
}

void app_adopt_ledd_files(struct app *app)
{
	static char path[PATH_MAX];
	struct client client;
	struct error unused;
	json_t *data = NULL;

	if (app->options.config)
		return;
	client_init(&client, app->options.socket, app->options.simulate);
	if (client_connect(&client, &unused) == 0)
		remote_use(&client, NULL, &data, &unused);
	client_close(&client);

	const char *theirs = json_string_value(json_object_get(data, "config"));

	/* The default file need not exist, unless it is named. */
	if (theirs && strcmp(theirs, DEFAULT_CONFIG) != 0) {
		text_copy(path, sizeof(path), theirs);
		app->options.config = path;
	}
	app->options.simulate |= is_true_at(data, "simulated");
	json_decref(data);
}

/* LEDCTL_SOCKET without any device suggests that a ledd was meant, so its absence is reported. */
static int start_without_ledd(struct app *app)
{
	const struct error absence = app->error;

	app->error.text[0] = '\0';

	const int result = standalone_start(app);

	if (result < 0 || !app->options.socket || app->options.config ||
	    standalone_need_devices(app) == 0)
		return result;
	app->error = absence;
	return -ENOTCONN;
}

static int choose_backend(struct app *app)
{
	struct client client;

	client_init(&client, app->options.socket, app->options.simulate);
	if (app->patience)
		client.patience = app->patience;

	int result = client_connect(&client, &app->error);

	if (result == -ENOTCONN && !app->options.insist_on_ledd)
		return start_without_ledd(app);
	if (result < 0)
		return result;
	result = app_check_ledd(app, &client);
	if (result == 0 && client.fd >= 0 && app->options.trace)
		fputs("ledctl: ledd makes the transfers, so there are none to trace\n", stderr);
	if (result == 0)
		result = client.fd >= 0 ? remote_start(app, &client) : standalone_start(app);
	client_close(&client);
	return result;
}

int app_connect(struct app *app)
{
	const int result = choose_backend(app);

	if (result == 0)
		rext_note_print(app);
	return result;
}

int app_connect_to_devices(struct app *app)
{
	const int result = app_connect(app);

	return result < 0 || app_has_ledd(app) ? result : standalone_need_devices(app);
}

int app_device(struct app *app, struct chipctl_device **handle)
{
	const int result = app_connect_to_devices(app);

	return result < 0 ? result : app->backend->device(app, handle);
}

int app_claim_device(struct app *app, struct chipctl_device **handle)
{
	const int result = app_device(app, handle);

	if (result < 0 || !app_has_ledd(app))
		return result;
	return refuse(&app->error,
		      "ledd holds this chip, and this would change it behind its back; stop "
		      "ledd first: 'sudo systemctl stop ledd.socket ledd.service'");
}

int app_open_device(struct app *app)
{
	assert(!app_has_ledd(app));
	if (signals_catch(&app->error) < 0)
		return -EIO;
	return standalone_open(app->backend_state, standalone_selected(app->backend_state));
}
