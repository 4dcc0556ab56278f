#include "cli/wiring/one_led.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/signals.h"

int one_led_list(struct app *app, const char *target, json_t **leds)
{
	json_t *data = NULL;
	char *line = NULL;

	if (asprintf(&line, "wiring %s", target) < 0)
		return out_of_memory(&app->error);

	const int result = app->backend->request(app, line, &data);

	*leds = json_incref(json_object_get(data, "leds"));
	json_decref(data);
	free(line);
	return result;
}

int one_led_begin(struct app *app)
{
	if (signals_catch(&app->error) < 0)
		return -EIO;
	return app->backend->request(app, "stream priority=255 timeout=0", NULL);
}

int one_led_show(struct app *app, const char *target, size_t count, size_t index, uint8_t level)
{
	char *hex = calloc(2 * count + 1, 1);
	char digits[3];

	assert(index < count);
	if (!hex)
		return out_of_memory(&app->error);
	memset(hex, '0', 2 * count);
	snprintf(digits, sizeof(digits), "%02x", level);
	memcpy(hex + 2 * index, digits, 2);

	const int result = app->backend->show_frame(app, target, hex);

	free(hex);
	return result;
}
