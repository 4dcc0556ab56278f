#include "config/leds.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "config/config.h"
#include "scene/color.h"
#include "util/fractions.h"
#include "util/text.h"

static const uint16_t default_kelvin[2] = {2700, 6500};

static int refuse_balance(const struct order *order, const char *text, struct error *error)
{
	if (order->width == 1)
		return refuse(error, "balance: single LEDs have no colours to balance; use "
				     "brightness");
	return refuse(error, "balance: '%.40s' is not a percentage each for %s", text,
		      order->kind[0] == LED_WARM ? "warm and cool, as in 100%/70%"
		      : order->width == 4 ? "red, green, blue and white, as in 100%/70%/40%/100%"
					  : "red, green and blue, as in 100%/70%/40%");
}

static int parse_balance(struct light *light, const char *text, struct error *error)
{
	const struct order *order = &light->order;
	uint16_t shares[4] = {FULL_LEVEL, FULL_LEVEL, FULL_LEVEL, FULL_LEVEL};
	unsigned count = 0;
	char copy[64];
	char *rest = copy;

	text_copy(copy, sizeof(copy), text);
	while (rest && count < 4) {
		const char *item = text_trim(strsep(&rest, fractions_separators(text)));

		if (parse_percent("balance", item, &shares[count++], error) < 0)
			return refuse_balance(order, text, error);
	}

	const bool by_color = count == 3 && order->kind[0] != LED_WARM;

	if (rest || strlen(text) >= sizeof(copy) || order->width == 1 ||
	    (!by_color && count != order->width))
		return refuse_balance(order, text, error);
	for (unsigned i = 0; i < order->width; i++)
		light->balance[i] = shares[by_color ? order->kind[i] : i];
	return 0;
}

/* Returns the temperature of a white such as 2700K, 2700 or warm, or else 0. */
static uint32_t read_kelvin(const char *text, size_t length)
{
	struct color color;
	struct error unused;
	char white[ITEM_SIZE];

	snprintf(white, sizeof(white), "%.*s%s", (int)length, text,
		 length > 0 && is_digit(text[length - 1]) ? "K" : "");
	return palette_parse_one("white", white, &color, &unused) == 0 ? color.kelvin : 0;
}

static int parse_two_whites(struct light *light, char *text, struct error *error)
{
	static const char gaps[] = " +,-./";

	/* Either white may have such a gap of its own, as in "warm-white 6500 K". */
	for (const char *gap = text; (gap = strpbrk(gap, gaps)); gap++) {
		const char *second = gap + strspn(gap, gaps);
		const uint32_t warm = read_kelvin(text, (size_t)(gap - text));
		const uint32_t cool = read_kelvin(second, strlen(second));

		if (!warm || warm >= cool)
			continue;
		light->kelvin[0] = (uint16_t)warm;
		light->kelvin[1] = (uint16_t)cool;
		return 0;
	}
	return refuse(error,
		      "white: give two temperatures from %dK to %dK, the lower first whatever the "
		      "wiring, as in 2700K 6500K",
		      WARMEST_KELVIN, COLDEST_KELVIN);
}

static int parse_white(struct light *light, char *text, struct error *error)
{
	words_tidy(text);
	if (light->order.kind[0] == LED_WARM)
		return parse_two_whites(light, text, error);
	if (light->order.width != 4)
		return refuse(error, "white: only a light with 'order = wc', cw or rgbw takes it");
	light->white_kelvin = (uint16_t)read_kelvin(text, strlen(text));
	if (light->white_kelvin)
		return 0;
	return refuse(error,
		      "white: give the white LED one temperature from %dK to %dK, as in 3000K",
		      WARMEST_KELVIN, COLDEST_KELVIN);
}

void leds_read(struct light *light, const struct section *section, struct diagnostics *diagnostics)
{
	const struct entry *balance = section_entry(section, "balance");
	const struct entry *white = section_entry(section, "white");
	struct error error;

	memcpy(light->kelvin, default_kelvin, sizeof(light->kelvin));
	for (unsigned i = 0; i < 4; i++)
		light->balance[i] = FULL_LEVEL;
	if (balance && parse_balance(light, balance->value, &error) < 0)
		diagnostics_add(diagnostics, balance->origin, "%s", error.text);
	if (white && parse_white(light, white->value, &error) < 0)
		diagnostics_add(diagnostics, white->origin, "%s", error.text);
}

struct leds leds_describe(const struct config *config, const struct light *light,
			  const struct order *order, const uint16_t *channels)
{
	struct leds leds = {.gamma = config->devices[device_of_channel(channels[0])].gamma};

	memcpy(leds.kind, order->kind, sizeof(leds.kind));
	memcpy(leds.kelvin, light ? light->kelvin : default_kelvin, sizeof(leds.kelvin));
	if (light && light->white_kelvin) {
		const struct color white = color_from_kelvin(light->white_kelvin);

		for (unsigned i = 0; i < 3; i++)
			leds.tint[i] = (uint16_t)(FULL_LEVEL - white.part[i]);
	}
	for (unsigned i = 0; light && i < order->width; i++) {
		if (light->balance[i] == FULL_LEVEL)
			continue;

		const double gamma = config->devices[device_of_channel(channels[i])].gamma / 1000.0;
		const double kept = pow(light->balance[i] / (double)FULL_LEVEL, 1 / gamma);

		leds.cut[i] = (uint16_t)(FULL_LEVEL - ceil(kept * FULL_LEVEL));
	}
	return leds;
}

/* Returns the order of pixels on the device that do not come in threes, or NULL. */
static const struct order *uneven_order(const struct config *config, size_t device)
{
	if (config->devices[device].order.width % 2 == 0)
		return &config->devices[device].order;
	for (size_t i = 0; i < config->light_count; i++)
		if (config->lights[i].order.width % 2 == 0 &&
		    light_channels_on(&config->lights[i], device))
			return &config->lights[i].order;
	return NULL;
}

void leds_check(const struct config *config, struct diagnostics *warnings)
{
	for (size_t i = 0; i < config->device_count; i++) {
		const struct device *device = &config->devices[i];
		const struct order *order = uneven_order(config, i);
		char value[CHIPCTL_SETTING_SIZE] = "";

		if (!order ||
		    chipctl_get_setting(device->handle, "white-balance", value, sizeof(value)) <
			    0 ||
		    strcmp(value, "100%/100%/100%") == 0)
			continue;
		diagnostics_add(warnings,
				device->section ? section_origin(device->section, "white-balance")
						: (struct origin){"-d", 0},
				"warning: white-balance scales the channels of %s in threes, so "
				"its %s pixels will differ; use balance in a [light] section",
				device_title(device), order->name);
	}
}
