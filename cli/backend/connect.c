#include "cli/backend/connect.h"

#include <assert.h>
#include <limits.h>
#include <string.h>

#include "cli/backend/remote.h"
#include "cli/common/print.h"
#include "cli/common/signals.h"
#include "util/text.h"

/* Whether ledd, which `use` has described, has read the file that -c names. If not, says so. */
static bool has_our_files(struct app *app, const json_t *ledd)
{
	const char *named = app->options.config;
	CLEANUP(text_free) char *ours = named ? config_full_path(named) : NULL;
	const char *theirs = text_at(ledd, "config");

	if (ours)
		text_sanitize(ours);
	if (!ours || strcmp(ours, theirs) == 0)
		return true;
	error_set(&app->error, "ledd runs with %s, not %s; leave out -c, or stop ledd",
		  *theirs ? theirs : "another file", ours);
	return false;
}

static int need_one_device(struct app *app)
{
	const int result = app_has_ledd(app) ? remote_find_device(app) : 0;

	if (result < 0 || app->device)
		return result;
	return refuse(&app->error,
		      "this is about one device; choose it with -d NAME, as 'ledctl status' "
		      "lists them");
}

/* Asks ledd about the chip, bus and address that the name after -d stands for in our files. */
static int use_by_place(struct app *app, struct client *client, json_t **ledd)
{
	char place[PATH_MAX];
	int result = standalone_start(app);

	if (result < 0)
		return result;
	result = need_one_device(app);
	if (result < 0)
		return result;
	snprintf(place, sizeof(place), "%s,force=yes", chipctl_label(app->device));
	json_decrefp(ledd);
	return remote_use(client, place, ledd, &app->error);
}

/* Checks ledd against -d, -c and --sim, and selects the device there. */
static int check_ledd(struct app *app, struct client *client)
{
	const char *device = app->options.device;
	json_auto_t *ledd = NULL;

	if (!device && !app->options.config && !app->options.simulate)
		return 0;

	int result = remote_use(client, device, &ledd, &app->error);

	if (result < 0)
		return result;
	if (app->options.simulate && !is_true_at(ledd, "simulated"))
		return refuse(&app->error, "--sim never reaches hardware, and the ledd on this "
					   "socket drives real chips");
	/* In other files than ledd's, the name may stand for another chip. */
	if (device && !strchr(device, '@') && !has_our_files(app, ledd))
		result = use_by_place(app, client, &ledd);
	if (result < 0)
		return result;
	if (!device || is_true_at(ledd, "held"))
		return has_our_files(app, ledd) ? 0 : -EINVAL;
	if (app->options.insist_on_ledd)
		return refuse(&app->error, "ledd does not hold %s", device);
	client_close(client);
	return 0;
}

int app_reach_ledd(struct app *app, struct client *client)
{
	client_init(client, app->options.socket, app->options.simulate);
	if (app->patience)
		client->patience = app->patience;

	const int result = client_connect(client, &app->error);

	return result < 0 ? result : check_ledd(app, client);
}

void app_adopt_ledd_files(struct app *app)
{
	static char path[PATH_MAX];
	struct client client;
	json_auto_t *ledd = NULL;

	if (app->options.config)
		return;
	client_init(&client, app->options.socket, app->options.simulate);
	if (client_connect(&client, NO_MESSAGE) == 0)
		remote_use(&client, NULL, &ledd, NO_MESSAGE);
	client_close(&client);
	text_copy(path, sizeof(path), text_at(ledd, "config"));
	/* The default file need not exist, unless it is named. */
	if (*path && strcmp(path, DEFAULT_CONFIG) != 0)
		app->options.config = path;
	app->options.simulate |= is_true_at(ledd, "simulated");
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
	const int result = app_reach_ledd(app, &app->ledd);

	if (result >= 0 && app->ledd.fd >= 0) {
		if (app->options.trace)
			print_warning("ledd makes the transfers, so there are none to trace");
		app->backend = &remote_backend;
		return 0;
	}
	client_close(&app->ledd);
	if (result == -ENOTCONN && !app->options.insist_on_ledd)
		return start_without_ledd(app);
	return result < 0 ? result : standalone_start(app);
}

int app_connect(struct app *app, enum need need)
{
	if (need >= NEEDS_BACKEND && !app->backend) {
		const int result = choose_backend(app);

		if (result < 0)
			return result;
		rext_note_print(app);
	}
	if (need >= NEEDS_DEVICES && !app_has_ledd(app) && standalone_need_devices(app) < 0)
		return -EINVAL;
	if (need >= NEEDS_ONE_DEVICE && !app->device) {
		const int result = need_one_device(app);

		if (result < 0)
			return result;
	}
	if (need >= NEEDS_CHIP && app_has_ledd(app))
		return refuse(&app->error,
			      "ledd holds this chip, and this would change it behind its back; "
			      "stop ledd first: 'sudo systemctl stop ledd.socket ledd.service'");
	return 0;
}

int app_open_device(struct app *app)
{
	assert(!app_has_ledd(app));
	if (signals_catch(&app->error) < 0)
		return -EIO;
	return standalone_open(app, app->device);
}
