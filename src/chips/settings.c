#include "chips/settings.h"

#include <string.h>

#include "chips/chip.h"
#include "util/order.h"
#include "util/text.h"

static void format_amount(const struct setting *setting, uint64_t value, char *text, size_t size)
{
	const struct unit *unit = &setting->quantity->units[0];

	format_quantity(text, size, value, unit->factor, unit->name);
}

static int parse_amount(const struct setting *setting, const char *text, uint64_t *value,
			struct error *error)
{
	const struct quantity *quantity = setting->quantity;
	uint64_t amount = 0;
	char least[32];
	char most[32];

	/* A count has no fractions to round away. */
	if (!parse_quantity(text, quantity->units, &amount) ||
	    (quantity->units[0].factor == 1 && strpbrk(text, ".,")))
		return refuse(error, "%s: cannot read '%.40s'; write it %slike %s", setting->key,
			      text, quantity->units[0].name[0] ? "with its unit, " : "",
			      setting->fallback);
	if (amount >= quantity->least && amount <= quantity->most) {
		*value = amount;
		return 0;
	}
	format_amount(setting, quantity->least, least, sizeof(least));
	format_amount(setting, quantity->most, most, sizeof(most));
	if (amount > quantity->most)
		return refuse(error, "%s: %.40s is too high; the most is %s", setting->key, text,
			      most);
	return refuse(error, "%s: %.40s is too low; it goes from %s to %s", setting->key, text,
		      least, most);
}

const struct setting_type setting_quantity = {parse_amount, format_amount};

static int parse_order(const struct setting *setting, const char *text, uint64_t *value,
		       struct error *error)
{
	struct order order = {0};
	const int result = order_parse(text, &order, error);

	(void)setting;
	if (result == 0) {
		*value = 0;
		memcpy(value, order.name, sizeof(order.name));
	}
	return result;
}

static void format_order(const struct setting *setting, uint64_t value, char *text, size_t size)
{
	char name[sizeof(value) + 1] = "";

	(void)setting;
	memcpy(name, &value, sizeof(value));
	text_copy(text, size, name);
}

static const struct setting_type setting_order = {parse_order, format_order};

static const struct unit amperes[] = {
	{"mA", 1000}, {"uA", 1}, {"\u00b5A", 1}, {"\u03bcA", 1}, {"A", 1000000}, {0},
};
static const struct unit thousandths[] = {{"", 1000}, {0}};
static const struct unit whole[] = {{"", 1}, {0}};

/* None of the chips is made for more than 100 mA, so more is a slip of the unit. */
static const struct quantity current = {amperes, 0, 100000};
static const struct quantity gamma_range = {thousandths, 100, 5000};
static const struct quantity burst = {whole, 1, 64};

static const struct setting common[] = {
	{"current", SETTING_CURRENT, "10mA", &setting_quantity, &current},
	{"gamma", SETTING_GAMMA, "2.2", &setting_quantity, &gamma_range},
	{"order", SETTING_ORDER, "rgb", &setting_order, NULL},
	{"burst", SETTING_BURST, "32", &setting_quantity, &burst},
};

const struct setting *setting_at(const struct chip *chip, unsigned index)
{
	if (index < ARRAY_SIZE(common))
		return &common[index];

	const struct setting *own = chip->settings;

	for (size_t i = ARRAY_SIZE(common); own && own->key; i++, own++)
		if (i == index)
			return own;
	return NULL;
}

static const struct setting *lookup(const struct chip *chip, const char *key)
{
	const struct setting *setting = NULL;

	for (unsigned i = 0; (setting = setting_at(chip, i)); i++)
		if (same_word(key, setting->key))
			break;
	return setting;
}

static int explain_unknown(const struct chip *chip, const char *key, struct error *error)
{
	static const char *const place_keys[] = {"chip", "bus", "address", "force"};
	struct nearest nearest = {.word = key};
	const char *separator = "; these have it: ";
	bool elsewhere = false;

	error_set(error, "the %s has no setting '%.40s'", chip->name, key);
	for (unsigned i = 0; chip_at(i); i++) {
		if (lookup(chip_at(i), key)) {
			error_append(error, "%s%s", separator, chip_at(i)->name);
			separator = ", ";
			elsewhere = true;
		}
	}
	for (unsigned i = 0; setting_at(chip, i); i++)
		nearest_consider(&nearest, setting_at(chip, i)->key);
	for (size_t i = 0; i < ARRAY_SIZE(place_keys); i++)
		nearest_consider(&nearest, place_keys[i]);
	if (!elsewhere && !nearest_suggest(&nearest, error))
		error_append(error, "; ledctl(1) lists them");
	return -EINVAL;
}

int setting_find(const struct chip *chip, const char *key, const struct setting **setting,
		 struct error *error)
{
	const struct setting *found = lookup(chip, key);

	if (!found)
		return explain_unknown(chip, key, error);
	*setting = found;
	return 0;
}

void settings_default(const struct chip *chip, struct settings *settings)
{
	const struct setting *setting = NULL;
	struct error unused;

	*settings = (struct settings){0};
	for (unsigned i = 0; (setting = setting_at(chip, i)); i++)
		setting->type->parse(setting, setting->fallback, &settings->value[setting->id],
				     &unused);
}

int settings_parse(const struct chip *chip, struct settings *settings, const char *key,
		   const char *text, struct error *error)
{
	const struct setting *setting = lookup(chip, key);

	if (!setting)
		return explain_unknown(chip, key, error);

	const int result =
		setting->type->parse(setting, text, &settings->value[setting->id], error);

	if (result == 0)
		settings->named[setting->id] = true;
	return result;
}

void settings_format(const struct setting *setting, const struct settings *settings,
		     char text[SETTING_TEXT_SIZE])
{
	setting->type->format(setting, settings->value[setting->id], text, SETTING_TEXT_SIZE);
}

void settings_overlay(struct settings *settings, const struct settings *over)
{
	for (size_t id = 0; id < SETTING_COUNT; id++) {
		if (over->named[id]) {
			settings->value[id] = over->value[id];
			settings->named[id] = true;
		}
	}
}

int settings_check(const struct chip *chip, const struct settings *settings, const char **key,
		   struct error *error)
{
	char asked[32];
	char lowest[32];

	if (chip->driver->current(chip, settings) > 0)
		return 0;
	format_quantity(asked, sizeof(asked), settings->value[SETTING_CURRENT], 1000, "mA");
	format_quantity(lowest, sizeof(lowest), chip->driver->lowest_current(chip, settings), 1000,
			"mA");
	*key = "current";
	return refuse(error, "current: %s is below the %s's lowest step, %s", asked, chip->name,
		      lowest);
}
