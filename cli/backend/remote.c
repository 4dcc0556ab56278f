/* Finding the one device that a command is about. */
#include "cli/common/app.h"

static int refuse_several(struct app *app)
{
	return refuse(&app->error,
		      "this is about one device; choose it with -d NAME, as 'ledctl status' "
		      "lists them");
}

static int mirror(struct app *app, json_t *device)
{
	const char *key = NULL;
	json_t *value = NULL;

	if (!json_is_object(device))
		return refuse_several(app);
	app->mirror = chipctl_new();
	if (!app->mirror)
		return out_of_memory(&app->error);
	json_object_foreach(json_object_get(device, "settings"), key, value)
	{
		if (!json_is_string(value) ||
		    chipctl_configure(app->mirror, key, json_string_value(value)) < 0)
			return fail(&app->error, EPROTO,
				    "ledd is of another version than ledctl; restart it");
	}
	if (json_is_true(json_object_get(device, "simulated")))
		chipctl_simulate(app->mirror);
	return 0;
}

static int ask_for_device(struct app *app)
{
	json_t *data = NULL;
	int result = app_use(app, app->options.device, &data);

	if (result == 0)
		result = mirror(app, json_object_get(data, "device"));
	json_decref(data);
	return result;
}

size_t app_device_index(const struct app *app)
{
	return app->session.selected == NO_DEVICE ? 0 : (size_t)app->session.selected;
}

int app_device(struct app *app, struct chipctl_device **handle)
{
	int result = app_connect(app);

	if (result == 0)
		result = app_has_ledd(app) ? ask_for_device(app) : app_need_devices(app);
	if (result < 0)
		return result;
	if (!app_has_ledd(app) && app->session.selected == NO_DEVICE &&
	    app->show->config->device_count > 1)
		return refuse_several(app);
	*handle = app_has_ledd(app) ? app->mirror
				    : app->show->config->devices[app_device_index(app)].handle;
	return 0;
}

int app_refuse_ledd(struct app *app)
{
	return refuse(&app->error,
		      "ledd holds this chip, and this would change it behind its back; stop "
		      "ledd first: 'sudo systemctl stop ledd.socket ledd.service'");
}

int app_own_device(struct app *app, struct chipctl_device **handle)
{
	const int result = app_device(app, handle);

	return result == 0 && app_has_ledd(app) ? app_refuse_ledd(app) : result;
}
