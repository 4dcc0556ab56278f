/* The kinds of setting that have one value for the whole chip. */
#include <stdio.h>
#include <string.h>

#include "lib/chips/chip.h"
#include "util/order.h"
#include "util/text.h"

const struct unit ampere_units[] = {
	{"mA", 1000}, {"uA", 1}, {"\u00b5A", 1}, {"\u03bcA", 1}, {"A", 1000000}, {0},
};
const struct unit percent_units[] = {{"%", WHOLE_SHARE / 100}, {"", WHOLE_SHARE / 100}, {0}};
/* In microseconds. */
const struct unit time_units[] = {{"ms", 1000}, {"s", 1000000}, {"us", 1}, {"\u00b5s", 1}, {0}};
const struct quantity share_quantity = {percent_units, 0, WHOLE_SHARE};

static int refuse_value(const struct chip *chip, const struct setting *setting, const char *text,
			struct error *error)
{
	char takes[256] = "";

	setting->type->describe(chip, setting, takes, sizeof(takes));
	return refuse(error, "%s cannot be '%.40s'; it takes %s", setting->key, text, takes);
}

static void append_amount(const struct quantity *quantity, uint64_t value, char *text, size_t size)
{
	const size_t used = strlen(text);

	format_quantity(text + used, size - used, value, quantity->units[0].factor,
			quantity->units[0].name);
}

static void format_amount(const struct chip *chip, const struct setting *setting,
			  const struct settings *settings, char *text, size_t size)
{
	(void)chip;
	append_amount(setting->quantity, settings->value[setting->id], text, size);
}

static void describe_amount(const struct chip *chip, const struct setting *setting, char *text,
			    size_t size)
{
	const struct quantity *quantity = setting->quantity;

	(void)chip;
	append_amount(quantity, quantity->least, text, size);
	text_append(text, size, " to ");
	append_amount(quantity, quantity->most, text, size);
}

static int parse_amount(const struct chip *chip, const struct setting *setting, const char *text,
			struct settings *settings, struct error *error)
{
	const struct quantity *quantity = setting->quantity;
	uint64_t amount = 0;

	/* A count has no fractions to round away. */
	if (!parse_quantity(text, quantity->units, &amount) ||
	    (quantity->units[0].factor == 1 && strpbrk(text, ".,"))) {
		refuse_value(chip, setting, text, error);
		error_append(error, ", written %slike %s",
			     quantity->units[0].name[0] ? "with its unit, " : "",
			     setting->fallback);
		return -EINVAL;
	}
	if (amount < quantity->least || amount > quantity->most)
		return refuse_value(chip, setting, text, error);
	settings->value[setting->id] = amount;
	return 0;
}

const struct setting_type setting_quantity = {parse_amount, format_amount, describe_amount};

/* "32000 Hz" is the choice "32kHz". */
static bool same_amount(const char *a, const char *b)
{
	static const struct unit hertz[] = {{"Hz", 1}, {"kHz", 1000}, {"k", 1000}, {0}};
	static const struct unit volts[] = {{"V", 1000}, {"mV", 1}, {0}};
	static const struct unit degrees[] = {{"C", 10}, {"\u00b0C", 10}, {"", 10}, {0}};
	static const struct unit decibels[] = {{"dB", 10}, {"", 10}, {0}};
	static const struct unit nanoseconds[] = {{"ns", 10}, {0}};
	static const struct unit *const families[] = {
		hertz,	     volts,	   degrees,	  decibels,
		nanoseconds, ampere_units, percent_units, time_units,
	};
	uint64_t first = 0;
	uint64_t second = 0;

	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		if (parse_quantity(a, families[i], &first) &&
		    parse_quantity(b, families[i], &second) && first == second)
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
		return refuse_value(chip, setting, text, error);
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

const struct setting_type setting_choice = {parse_one_of, format_choice, describe_choices};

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
	text_copy(copy, sizeof(copy), text);
	for (unsigned i = 0; i < 3; i++) {
		uint64_t share = 0;

		char *part = rest ? text_trim(strsep(&rest, "/")) : NULL;

		if (!part || !parse_quantity(part, percent_units, &share) || share > WHOLE_SHARE)
			return refuse_value(chip, setting, text, error);
		bytes |= (uint64_t)scale_share(share, 255) << (8 * i);
	}
	if (rest)
		return refuse_value(chip, setting, text, error);
	settings->value[setting->id] = bytes;
	return 0;
}

static void format_triple(const struct chip *chip, const struct setting *setting,
			  const struct settings *settings, char *text, size_t size)
{
	const uint64_t bytes = settings->value[setting->id];

	(void)chip;
	for (unsigned i = 0; bytes != TRIPLE_OWN && i < 3; i++) {
		const unsigned byte = bytes >> (8 * i) & 0xff;
		const uint64_t percent = (byte * 100U + 127) / 255 * (uint64_t)(WHOLE_SHARE / 100);
		const uint64_t tenths = (byte * 1000U + 127) / 255 * (uint64_t)(WHOLE_SHARE / 1000);

		text_append(text, size, "%s", i ? "/" : "");
		append_amount(&share_quantity, scale_share(percent, 255) == byte ? percent : tenths,
			      text, size);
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

const struct setting_type setting_triple = {parse_triple, format_triple, describe_triple};

static int parse_order(const struct chip *chip, const struct setting *setting, const char *text,
		       struct settings *settings, struct error *error)
{
	struct order order = {0};
	const int result = order_parse(text, &order, error);

	(void)chip;
	if (result == 0) {
		settings->value[setting->id] = 0;
		memcpy(&settings->value[setting->id], order.name, sizeof(order.name));
	}
	return result;
}

static void format_order(const struct chip *chip, const struct setting *setting,
			 const struct settings *settings, char *text, size_t size)
{
	char name[sizeof(uint64_t) + 1] = "";

	(void)chip;
	memcpy(name, &settings->value[setting->id], sizeof(uint64_t));
	text_copy(text, size, name);
}

static void describe_order(const struct chip *chip, const struct setting *setting, char *text,
			   size_t size)
{
	(void)chip;
	(void)setting;
	text_copy(text, size, "any order of rgb or rgbw, or mono");
}

const struct setting_type setting_order = {parse_order, format_order, describe_order};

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
		return refuse_value(chip, setting, text, error);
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

static void describe_gpio(const struct chip *chip, const struct setting *setting, char *text,
			  size_t size)
{
	(void)chip;
	(void)setting;
	text_copy(text, size, "none, a line's name (GPIO17), or CHIP:LINE (gpiochip0:17)");
}

const struct setting_type setting_gpio = {parse_gpio, format_gpio, describe_gpio};
