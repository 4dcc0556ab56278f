/* The kinds of setting that have one value for the whole chip. */
#include <stdio.h>
#include <string.h>

#include "lib/chips/common/driver.h"
#include "util/fractions.h"
#include "util/order.h"
#include "util/text.h"

int setting_refuse(const struct chip *chip, const struct setting *setting, const char *text,
		   struct error *error)
{
	char takes[256] = "";

	setting->type->describe(chip, setting, takes, sizeof(takes));
	return refuse(error, "%s cannot be '%.40s'; it takes %s", setting->key, text, takes);
}

void setting_describe_fixed(const struct chip *chip, const struct setting *setting, char *text,
			    size_t size)
{
	(void)chip;
	text_copy(text, size, setting->type->takes);
}

static void append_amount(enum measure measure, uint64_t value, char *text, size_t size)
{
	const struct unit *unit = units_printed(measure);
	const size_t used = strlen(text);

	format_quantity(text + used, size - used, value, unit->factor, unit->name);
}

static void format_amount(const struct chip *chip, const struct setting *setting,
			  const struct settings *settings, char *text, size_t size)
{
	(void)chip;
	append_amount(setting->quantity->measure, settings->value[setting->id], text, size);
}

static void describe_amount(const struct chip *chip, const struct setting *setting, char *text,
			    size_t size)
{
	const struct quantity *quantity = setting->quantity;

	(void)chip;
	append_amount(quantity->measure, quantity->min, text, size);
	text_append(text, size, " to ");
	append_amount(quantity->measure, quantity->max, text, size);
}

static int parse_amount(const struct chip *chip, const struct setting *setting, const char *text,
			struct settings *settings, struct error *error)
{
	const struct quantity *quantity = setting->quantity;
	const struct unit *unit = units_printed(quantity->measure);
	uint64_t amount = 0;

	/* A count has no fractions to round away. */
	if (!units_parse(text, quantity->measure, &amount) ||
	    (unit->factor == 1 && strpbrk(text, ".,"))) {
		setting_refuse(chip, setting, text, error);
		error_append(error, ", written %slike %s", unit->name[0] ? "with its unit, " : "",
			     setting->fallback);
		return -EINVAL;
	}
	if (amount < quantity->min || amount > quantity->max)
		return setting_refuse(chip, setting, text, error);
	settings->value[setting->id] = amount;
	return 0;
}

const struct setting_type setting_quantity = {parse_amount, format_amount, describe_amount, NULL};

/* "32000 Hz" is the choice "32kHz". */
static bool same_amount(const char *a, const char *b)
{
	static const enum measure measures[] = {
		MEASURE_FREQUENCY, MEASURE_VOLTAGE, MEASURE_CELSIUS, MEASURE_GAIN,
		MEASURE_EDGE_TIME, MEASURE_CURRENT, MEASURE_PERCENT, MEASURE_TIME,
	};
	uint64_t first = 0;
	uint64_t second = 0;

	for (size_t i = 0; i < ARRAY_SIZE(measures); i++)
		if (units_parse(a, measures[i], &first) && units_parse(b, measures[i], &second) &&
		    first == second)
			return true;
	return false;
}

static const struct choice *find_choice(const struct choice *choices, const char *text)
{
	const char *unsigned_text = text_after(text, "\u00b1");
	bool truth = false;
	const bool is_switch = parse_boolean(text, &truth) || same_word(text, "none");

	for (const struct choice *choice = choices; choice->text; choice++)
		if (same_word(text, choice->text))
			return choice;
	for (const struct choice *choice = choices; choice->text; choice++)
		if (same_amount(unsigned_text ? unsigned_text : text, choice->text) ||
		    (is_switch && same_word(choice->text, truth ? "on" : "off")))
			return choice;
	return NULL;
}

static int parse_one_of(const struct chip *chip, const struct setting *setting, const char *text,
			struct settings *settings, struct error *error)
{
	const struct choice *choice = find_choice(setting->choices, text);

	if (!choice)
		return setting_refuse(chip, setting, text, error);
	settings->value[setting->id] = choice->bits;
	return 0;
}

static const struct choice *choice_of(const struct setting *setting, uint64_t bits)
{
	const struct choice *choice = setting->choices;

	while (choice[1].text && choice->bits != bits)
		choice++;
	return choice;
}

static void format_choice(const struct chip *chip, const struct setting *setting,
			  const struct settings *settings, char *text, size_t size)
{
	(void)chip;
	text_copy(text, size, choice_of(setting, settings->value[setting->id])->text);
}

static void describe_choices(const struct chip *chip, const struct setting *setting, char *text,
			     size_t size)
{
	(void)chip;
	for (const struct choice *choice = setting->choices; choice->text; choice++)
		if (choice_of(setting, choice->bits) == choice)
			text_append(text, size, "%s%s", *text ? ", " : "", choice->text);
}

const struct setting_type setting_choice = {parse_one_of, format_choice, describe_choices, NULL};

static bool takes_own(const struct setting *setting)
{
	return strcmp(setting->fallback, "own") == 0;
}

static int parse_triple(const struct chip *chip, const struct setting *setting, const char *text,
			struct settings *settings, struct error *error)
{
	char copy[64];
	char *rest = copy;
	uint64_t bytes = 0;

	if (takes_own(setting) && same_word(text, "own")) {
		settings->value[setting->id] = TRIPLE_OWN;
		return 0;
	}
	if (fractions_refuse(setting->key, text, error) < 0)
		return -EINVAL;
	text_copy(copy, sizeof(copy), text);
	for (unsigned i = 0; i < 3; i++) {
		uint64_t share = 0;
		char *part = rest ? text_trim(strsep(&rest, "/")) : NULL;

		if (!part || !units_parse(part, MEASURE_PERCENT, &share) || share > WHOLE_SHARE)
			return setting_refuse(chip, setting, text, error);
		bytes |= (uint64_t)quantize_share(share, 255) << (8 * i);
	}
	if (rest)
		return setting_refuse(chip, setting, text, error);
	settings->value[setting->id] = bytes;
	return 0;
}

static void format_triple(const struct chip *chip, const struct setting *setting,
			  const struct settings *settings, char *text, size_t size)
{
	const uint64_t bytes = settings->value[setting->id];

	(void)chip;
	for (unsigned i = 0; bytes != TRIPLE_OWN && i < 3; i++) {
		const unsigned byte = setting_triple_byte(bytes, i);
		const uint64_t percent = (byte * 100U + 127) / 255 * (uint64_t)(WHOLE_SHARE / 100);
		const uint64_t tenths = (byte * 1000U + 127) / 255 * (uint64_t)(WHOLE_SHARE / 1000);

		text_append(text, size, "%s", i ? "/" : "");
		append_amount(MEASURE_PERCENT,
			      quantize_share(percent, 255) == byte ? percent : tenths, text, size);
	}
	if (bytes == TRIPLE_OWN)
		text_copy(text, size, "own");
}

static void describe_triple(const struct chip *chip, const struct setting *setting, char *text,
			    size_t size)
{
	(void)chip;
	snprintf(text, size, "%sthree percentages, as in 100%%/80%%/70%%",
		 takes_own(setting) ? "own, or " : "");
}

const struct setting_type setting_triple = {parse_triple, format_triple, describe_triple, NULL};

static int parse_order(const struct chip *chip, const struct setting *setting, const char *text,
		       struct settings *settings, struct error *error)
{
	struct order order = {0};

	(void)chip;
	if (order_parse(text, &order, error) < 0)
		return -EINVAL;
	settings->value[setting->id] = 0;
	memcpy(&settings->value[setting->id], order.name, sizeof(order.name));
	return 0;
}

static void format_order(const struct chip *chip, const struct setting *setting,
			 const struct settings *settings, char *text, size_t size)
{
	char name[sizeof(uint64_t) + 1] = "";

	(void)chip;
	memcpy(name, &settings->value[setting->id], sizeof(uint64_t));
	text_copy(text, size, name);
}

const struct setting_type setting_order = {parse_order, format_order, setting_describe_fixed,
					   "any order of rgb, rgbw, wc or two of rgb, or mono"};

static int parse_gpio(const struct chip *chip, const struct setting *setting, const char *text,
		      struct settings *settings, struct error *error)
{
	const char *colon = strrchr(text, ':');
	char clean[GPIO_NAME_SIZE];
	uint32_t offset = 0;
	const bool fits = text_copy(clean, sizeof(clean), text);

	text_sanitize(clean);
	if (!fits || !*text || colon == text || strpbrk(clean, " ?") ||
	    (colon && !parse_decimal(colon + 1, UINT16_MAX, &offset)))
		return setting_refuse(chip, setting, text, error);
	text_copy(settings->enable_gpio, sizeof(settings->enable_gpio),
		  same_word(text, "none") ? "" : clean);
	return 0;
}

static void format_gpio(const struct chip *chip, const struct setting *setting,
			const struct settings *settings, char *text, size_t size)
{
	(void)chip;
	(void)setting;
	text_copy(text, size, settings->enable_gpio[0] ? settings->enable_gpio : "none");
}

const struct setting_type setting_gpio = {
	parse_gpio, format_gpio, setting_describe_fixed,
	"none, a line's name (GPIO17), or CHIP:LINE (gpiochip0:17)"};
