#include "lib/chips/settings.h"

#include <string.h>

#include "lib/chips/chip.h"
#include "util/text.h"

/* How finely a current that only the resistor sets is shown, and compared with a limit. */
#define FIXED_CURRENT_STEP_UA 100
/* The least `current` that release 0.2 took for such a chip without a `rext`. */
#define LEAST_STORED_CURRENT_UA 23000

static const struct setting common[] = {
	{"current", SETTING_CURRENT, "10mA", QUANTITY(MEASURE_CURRENT, 0, MAX_CURRENT_UA)},
	{"gamma", SETTING_GAMMA, "2.2", QUANTITY(MEASURE_THOUSANDTHS, 100, 5000)},
	{"order", SETTING_ORDER, "rgb", .type = &setting_order},
	{"burst", SETTING_BURST, "32", QUANTITY(MEASURE_COUNT, 1, 64)},
	{"dimming", SETTING_DIMMING, "auto",
	 CHOICES({"auto", DIMMING_AUTO}, {"pwm", DIMMING_PWM}, {"fine", DIMMING_FINE})},
	{"enable-gpio", SETTING_ENABLE_GPIO, "none", .type = &setting_gpio},
};

const struct setting *setting_at(const struct chip *chip, unsigned index)
{
	if (index >= ARRAY_SIZE(common))
		return driver_setting(chip, index - ARRAY_SIZE(common));
	if (common[index].id == SETTING_CURRENT && chip->fixed_current)
		return chip->fixed_current;
	return &common[index];
}

static const struct setting *lookup(const struct chip *chip, const char *key)
{
	const struct setting *setting = NULL;

	for (unsigned i = 0; (setting = setting_at(chip, i)); i++)
		if (same_word(key, setting->key))
			break;
	return setting;
}

int setting_find(const struct chip *chip, const char *key, const char *advice,
		 const struct setting **setting, struct error *error)
{
	static const char *const place_keys[] = {"chip", "bus", "address", "force"};
	const struct setting *found = lookup(chip, key);
	struct nearest nearest = {.word = key};
	unsigned others = 0;

	if (found) {
		*setting = found;
		return 0;
	}
	for (unsigned i = 0; setting_at(chip, i); i++)
		nearest_consider(&nearest, setting_at(chip, i)->key);
	for (size_t i = 0; i < ARRAY_SIZE(place_keys); i++)
		nearest_consider(&nearest, place_keys[i]);
	for (unsigned i = 0; chip_at(i); i++)
		others |= lookup(chip_at(i), key) ? 1U << i : 0;
	error_set(error, "the %s has no setting '%.40s'", chip->name, key);
	if (!chips_name_those(others, error) && !nearest_suggest(&nearest, error))
		error_append(error, "%s", advice);
	return -EINVAL;
}

void settings_default(const struct chip *chip, struct settings *settings)
{
	const struct setting *setting = NULL;
	struct error unused;

	*settings = (struct settings){0};
	for (unsigned i = 0; (setting = setting_at(chip, i)); i++)
		setting->type->parse(chip, setting, setting->fallback, settings, &unused);
}

int settings_parse(const struct chip *chip, struct settings *settings, const char *key,
		   const char *text, struct error *error)
{
	const struct setting *setting = NULL;

	if (setting_find(chip, key, "", &setting, error) < 0)
		return -EINVAL;
	if (same_word(text, "default"))
		text = setting->fallback;
	if (setting->type->parse(chip, setting, text, settings, error) < 0)
		return -EINVAL;
	settings->named[setting->id] = true;
	return 0;
}

void settings_format(const struct chip *chip, const struct setting *setting,
		     const struct settings *settings, char text[CHIPCTL_SETTING_SIZE])
{
	text[0] = '\0';
	setting->type->format(chip, setting, settings, text, CHIPCTL_SETTING_SIZE);
}

bool settings_agree(const struct settings *a, const struct settings *b, enum setting_id id)
{
	if (id < PER_CHANNEL_SETTINGS)
		return memcmp(a->per_channel[id], b->per_channel[id], sizeof(a->per_channel[id])) ==
		       0;
	if (id == SETTING_ENABLE_GPIO)
		return strcmp(a->enable_gpio, b->enable_gpio) == 0;
	return a->value[id] == b->value[id];
}

void settings_overlay(struct settings *settings, const struct settings *over)
{
	for (size_t id = 0; id < SETTING_COUNT; id++) {
		if (!over->named[id])
			continue;
		settings->value[id] = over->value[id];
		settings->named[id] = true;
		if (id < PER_CHANNEL_SETTINGS)
			memcpy(settings->per_channel[id], over->per_channel[id],
			       sizeof(over->per_channel[id]));
		if (id == SETTING_ENABLE_GPIO)
			memcpy(settings->enable_gpio, over->enable_gpio, sizeof(over->enable_gpio));
	}
}

static uint32_t fixed_current(const struct chip *chip, const struct settings *settings)
{
	return chip->driver->current(chip, settings) / FIXED_CURRENT_STEP_UA *
	       FIXED_CURRENT_STEP_UA;
}

bool settings_assume_rext(const struct settings *settings)
{
	return settings->value[SETTING_REXT] && !settings->named[SETTING_REXT];
}

void settings_follow_resistor(const struct chip *chip, struct settings *settings)
{
	if (chip->fixed_current && settings->value[SETTING_CURRENT] > fixed_current(chip, settings))
		settings->value[SETTING_CURRENT] = fixed_current(chip, settings);
}

void settings_keep_stored_current(const struct chip *chip, struct settings *settings)
{
	settings->current_is_average =
		chip->fixed_current && !settings->named[SETTING_REXT] &&
		settings->value[SETTING_CURRENT] >= LEAST_STORED_CURRENT_UA &&
		settings->value[SETTING_CURRENT] < fixed_current(chip, settings);
}

static int refuse_below_fixed(const struct chip *chip, const struct settings *settings,
			      const char **key, struct error *error)
{
	char asked[32];
	char fixed[32];
	char rext[32];

	format_quantity(asked, sizeof(asked), settings->value[SETTING_CURRENT], 1000, "mA");
	format_quantity(fixed, sizeof(fixed), fixed_current(chip, settings), 1000, "mA");
	format_quantity(rext, sizeof(rext), settings->value[SETTING_REXT], 1000, "k");
	*key = "current";
	return refuse(
		error,
		"current: the %s cannot keep to %s, since its resistor alone sets the current, "
		"to %s with rext=%s; %s",
		chip->name, asked, fixed, rext,
		settings->named[SETTING_REXT]
			? "for less light, use brightness or budget"
			: "name the board's rext, or use brightness or budget");
}

int settings_check(const struct chip *chip, const struct settings *settings, const char **key,
		   struct error *error)
{
	char asked[32];
	char lowest[32];

	if (chip->fixed_current && !settings->current_is_average &&
	    settings->value[SETTING_CURRENT] < fixed_current(chip, settings))
		return refuse_below_fixed(chip, settings, key, error);
	if (chip->driver->current(chip, settings) > 0)
		return chip->driver->check_settings(chip, settings, key, error);
	format_quantity(asked, sizeof(asked), settings->value[SETTING_CURRENT], 1000, "mA");
	format_quantity(lowest, sizeof(lowest), chip->driver->lowest_current(chip, settings), 1000,
			"mA");
	*key = "current";
	return refuse(error, "current: %s is below the %s's lowest step, %s%s", asked, chip->name,
		      lowest, settings_assume_rext(settings) ? "; name the board's rext" : "");
}

bool settings_are_valid(const struct chip *chip, const struct settings *settings)
{
	const char *key = NULL;
	struct error unused;

	return settings_check(chip, settings, &key, &unused) == 0;
}
