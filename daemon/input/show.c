#include "daemon/input/show.h"

#include <stdio.h>
#include <string.h>

#include "config/key_names.h"
#include "daemon/common/loop.h"
#include "daemon/input/devices.h"
#include "util/log.h"
#include "util/text.h"

static void on_scan(void *context)
{
	devices_use_all(context, USE_ANYTHING);
}

static void print_start(const struct input_device *device, const char *kind, const char *deed)
{
	char name[NAME_SIZE];

	text_copy(name, sizeof(name), device_name(device));
	text_sanitize(name);
	printf("; %s: %s\n[%s NAME]\ninput = %s\n", name, deed, kind, device->path);
}

/* There is no more to do once the reader has gone, as `head` does. */
static void print_end(const struct input_device *device)
{
	putchar('\n');
	if (fflush(stdout) == EOF)
		sd_event_exit(device->all->setup.loop, 0);
}

static void on_key(void *context, const struct input_device *device, unsigned key, bool is_down,
		   uint64_t time)
{
	const char *name = device_key_name(key);
	struct error unused;
	uint16_t code = 0;

	(void)context;
	(void)time;
	if (!is_down)
		return;
	print_start(device, "button", "pressed");
	/* libevdev may know of newer keys than this build does. */
	if (name && key_name_parse(name, &code, &unused) == 0)
		printf("key = %s\n", name);
	else
		printf("key = %u\n", key);
	print_end(device);
}

static void on_turn(void *context, const struct input_device *device, int64_t steps)
{
	(void)context;
	print_start(device, "knob", steps > 0 ? "turned up" : "turned down");
	print_end(device);
}

static int show(struct devices *devices, const struct options *options, sd_event *loop)
{
	const int result = devices_init(devices, &(struct devices_setup){.loop = loop,
									 .root = options->root,
									 .context = devices,
									 .on_scan = on_scan,
									 .on_key = on_key,
									 .on_turn = on_turn});

	if (result < 0)
		return result;
	if (devices_use_all(devices, USE_ANYTHING) == -EACCES) {
		log_line(LOG_ERR, "only root and the group input may read the devices; use sudo");
		return -EACCES;
	}
	log_line(LOG_INFO, "%s; Ctrl-C ends this",
		 devices->list ? "press a key or turn a knob"
			       : "waiting for a device in /dev/input");
	return sd_event_loop(loop);
}

int show_run(const struct options *options)
{
	struct devices devices = {0};
	sd_event *loop = NULL;
	int result = loop_new(&loop, NULL, NULL, NULL);

	if (result >= 0)
		result = show(&devices, options, loop);
	if (result < 0 && result != -EACCES)
		log_line(LOG_ERR, "the event loop failed: %s", strerror(-result));
	devices_free(&devices);
	sd_event_unref(loop);
	return result < 0 ? -EIO : 0;
}
