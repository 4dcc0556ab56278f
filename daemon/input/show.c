#include "daemon/input/show.h"

#include <stdio.h>

#include "config/key_names.h"
#include "daemon/input/devices.h"
#include "util/log.h"
#include "util/text.h"

static void on_scan(void *context)
{
	devices_use_all(context, USE_ANYTHING);
}

/* `key` is the line that names a button's key, or empty. */
static void print_section(const struct input_device *device, const char *kind, const char *deed,
			  const char *key)
{
	char name[NAME_SIZE];

	text_copy(name, sizeof(name), device->name);
	text_sanitize(name);
	printf("; %s: %s\n[%s NAME]\ninput = %s\n%s\n", name, deed, kind, device->path, key);
	/* There is no more to do once the reader has gone, as `head` does. */
	if (fflush(stdout) == EOF)
		sd_event_exit(SD_EVENT_DEFAULT, 0);
}

static void on_key(void *context, const struct input_device *device, unsigned key, bool is_down,
		   uint64_t time)
{
	const char *name = device_key_name(key);
	char line[NAME_SIZE];
	uint16_t code = 0;

	(void)context;
	(void)time;
	if (!is_down)
		return;
	/* libevdev may know of newer keys than this build does. */
	if (name && key_name_parse(name, &code, NO_MESSAGE) == 0)
		snprintf(line, sizeof(line), "key = %s\n", name);
	else
		snprintf(line, sizeof(line), "key = %u\n", key);
	print_section(device, "button", "pressed", line);
}

static void on_turn(void *context, const struct input_device *device, int64_t steps)
{
	(void)context;
	print_section(device, "knob", steps > 0 ? "turned up" : "turned down", "");
}

int show_run(const struct options *options, struct error *error)
{
	static struct devices devices = {
		.context = &devices, .on_scan = on_scan, .on_key = on_key, .on_turn = on_turn};

	loop_init(NULL, NULL, NULL);
	devices.root = options->root;
	devices_init(&devices);
	if (devices_use_all(&devices, USE_ANYTHING) == -EACCES)
		return fail(error, EIO,
			    "only root and the group input may read the devices; use sudo");
	log_line(LOG_INFO, "%s; Ctrl-C ends this",
		 devices.list ? "press a key or turn a knob"
			      : "waiting for a device in /dev/input");
	return loop_run(error);
}
