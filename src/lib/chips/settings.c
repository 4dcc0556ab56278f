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
	{"order", SETTING_ORDER, "rgb", .type = TYPE_ORDER},
	{"burst", SETTING_BURST, "32", QUANTITY(MEASURE_COUNT, 1, 64)},
	{"dimming", SETTING_DIMMING, "auto",
	 CHOICES({"auto", DIMMING_AUTO}, {"pwm", DIMMING_PWM}, {"fine", DIMMING_FINE})},
	{"enable-gpio", SETTING_ENABLE_GPIO, "none", .type = TYPE_GPIO},
};

const struct setting *setting_at(const struct chip *chip, unsigned index)
{
	if (index == 0 && chip->fixed_current)
		return chip->fixed_current;
	if (index < ARRAY_SIZE(common))
		return &common[index];
	index -= (unsigned)ARRAY_SIZE(common);
	return index < chip->setting_count ? &chip->settings[index] : NULL;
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
	struct nearest nearest = {.word = key};
	unsigned others = 0;

	*setting = lookup(chip, key);
	if (*setting)
		return 0;
	for (unsigned i = 0; setting_at(chip, i); i++)
		nearest_consider(&nearest, setting_at(chip, i)->key);
	for (size_t i = 0; i < ARRAY_SIZE(place_keys); i++)
		nearest_consider(&nearest, place_keys[i]);
	for (unsigned i = 0; chip_at(i); i++)
		others |= lookup(chip_at(i), key) ? 1U << i : 0;
	error_set(error, "the %s has no setting '%.40s'", chip->name, key);
	return chips_name_those(others, error) ? -EINVAL : nearest_refuse(&nearest, advice, error);
}

void settings_default(const struct chip *chip, struct settings *settings)
{
	const struct setting *setting = NULL;

	*settings = (struct settings){0};
	for (unsigned i = 0; (setting = setting_at(chip, i)); i++)
		setting_parse(chip, setting, setting->fallback, settings, NO_MESSAGE);
}

int settings_parse(const struct chip *chip, struct settings *settings, const char *key,
		   const char *text, struct error *error)
{
	const struct setting *setting = NULL;

	if (setting_find(chip, key, "", &setting, error) < 0)
		return -EINVAL;
	if (same_word(text, "default"))
		text = setting->fallback;
	if (setting_parse(chip, setting, text, settings, error) < 0)
		return -EINVAL;
	settings->named[setting->id] = true;
	return 0;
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
	return chip_current(chip, settings) / FIXED_CURRENT_STEP_UA * FIXED_CURRENT_STEP_UA;
}

bool settings_assume_rext(const struct settings *settings)
{
	return settings->value[SETTING_REXT] && !settings->named[SETTING_REXT];
}

void settings_follow_resistor(const struct chip *chip, struct settings *settings, bool is_given)
{
	const uint64_t asked = settings->value[SETTING_CURRENT];
	const uint32_t fixed = fixed_current(chip, settings);

	if (asked >= fixed)
		settings->value[SETTING_CURRENT] = fixed;
	else if (!is_given && !settings->named[SETTING_REXT])
		settings->current_is_average = asked >= LEAST_STORED_CURRENT_UA;
}

static int check_fixed_current(const struct chip *chip, const struct settings *settings,
			       struct error *error)
{
	if (settings->current_is_average ||
	    settings->value[SETTING_CURRENT] >= fixed_current(chip, settings))
		return 0;
	return refuse(
		error,
		"current: the %s cannot keep to %s, since its resistor alone sets the current, "
		"to %s with rext=%s; %s",
		chip->name, quantity_of(settings->value[SETTING_CURRENT], 1000, "mA").text,
		quantity_of(fixed_current(chip, settings), 1000, "mA").text,
		quantity_of(settings->value[SETTING_REXT], 1000, "k").text,
		settings->named[SETTING_REXT]
			? "for less light, use brightness or budget"
			: "name the board's rext, or use brightness or budget");
}

static int check_current(const struct chip *chip, const struct settings *settings,
			 struct error *error)
{
	if (chip->fixed_current)
		return check_fixed_current(chip, settings, error);
	if (chip_current_code(chip, settings) > 0)
		return 0;
	return refuse(error, "current: %s is below the %s's lowest step, %s%s",
		      quantity_of(settings->value[SETTING_CURRENT], 1000, "mA").text, chip->name,
		      quantity_of(chip_lowest_current(chip, settings), 1000, "mA").text,
		      settings_assume_rext(settings) ? "; name the board's rext" : "");
}

int settings_check(const struct chip *chip, const struct settings *settings, const char **key,
		   struct error *error)
{
	const struct driver *driver = chip->driver;

	*key = "current";
	if (check_current(chip, settings, error) < 0)
		return -EINVAL;
	*key = "dimming";
	if (settings->value[SETTING_DIMMING] == DIMMING_FINE && !driver->current_steps)
		return refuse(error,
			      "dimming=fine needs a current for each channel, which the %s lacks",
			      chip->name);
	return driver->check_settings ? driver->check_settings(chip, settings, key, error) : 0;
}

bool settings_are_valid(const struct chip *chip, const struct settings *settings)
{
	const char *key = NULL;

	return settings_check(chip, settings, &key, NO_MESSAGE) == 0;
}
