/* A setting's value from and to text. The types that name channels are in setting_channels.c. */
#include <string.h>

#include "lib/chips/common/driver.h"
#include "lib/chips/common/setting_channels.h"
#include "util/fractions.h"
#include "util/order.h"
#include "util/text.h"

static void append_amount(enum measure measure, uint64_t value, char *text, size_t size)
{
	const struct unit *unit = units_printed(measure);

	text_append(text, size, "%s", quantity_of(value, unit->factor, unit->name).text);
}

/* A count has no fractions to round away. */
static bool read_amount(enum measure measure, const char *text, uint64_t *amount)
{
	return units_parse(text, measure, amount) &&
	       (units_printed(measure)->factor != 1 || !strpbrk(text, ".,"));
}

static bool parse_amount(const struct quantity *quantity, const char *text, uint64_t *value)
{
	uint64_t amount = 0;

	if (!read_amount(quantity->measure, text, &amount) || amount < quantity->min ||
	    amount > quantity->max)
		return false;
	*value = amount;
	return true;
}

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

static bool parse_choice(const struct choice *choices, const char *text, uint64_t *value)
{
	const char *unsigned_text = text_after(text, "\u00b1");
	bool truth = false;
	const bool is_switch = parse_boolean(text, &truth) || same_word(text, "none");

	for (const struct choice *choice = choices; choice->text; choice++) {
		if (same_word(text, choice->text) ||
		    same_amount(unsigned_text ? unsigned_text : text, choice->text) ||
		    (is_switch && same_word(choice->text, truth ? "on" : "off"))) {
			*value = choice->bits;
			return true;
		}
	}
	return false;
}

static const struct choice *choice_of(const struct setting *setting, uint64_t bits)
{
	const struct choice *choice = setting->choices;

	while (choice[1].text && choice->bits != bits)
		choice++;
	return choice;
}

static bool takes_own(const struct setting *setting)
{
	return strcmp(setting->fallback, "own") == 0;
}

static bool parse_triple(const struct setting *setting, const char *text, uint64_t *value)
{
	char copy[64];
	char *rest = copy;
	uint64_t bytes = 0;

	if (takes_own(setting) && same_word(text, "own")) {
		*value = TRIPLE_OWN;
		return true;
	}
	text_copy(copy, sizeof(copy), text);
	for (unsigned i = 0; i < 3; i++) {
		uint64_t share = 0;
		char *part = rest ? text_trim(strsep(&rest, "/")) : NULL;

		if (!part || !units_parse(part, MEASURE_PERCENT, &share) || share > WHOLE_SHARE)
			return false;
		bytes |= (uint64_t)quantize_share(share, 255) << (8 * i);
	}
	if (rest)
		return false;
	*value = bytes;
	return true;
}

/* A part gets a decimal only if no whole percentage gives its byte. */
static void append_triple(uint64_t bytes, char *text, size_t size)
{
	for (unsigned i = 0; i < 3; i++) {
		const unsigned byte = setting_triple_byte(bytes, i);
		const uint64_t percent = (byte * 100U + 127) / 255 * (uint64_t)(WHOLE_SHARE / 100);
		const uint64_t tenths = (byte * 1000U + 127) / 255 * (uint64_t)(WHOLE_SHARE / 1000);

		text_append(text, size, "%s", i ? "/" : "");
		append_amount(MEASURE_PERCENT,
			      quantize_share(percent, 255) == byte ? percent : tenths, text, size);
	}
}

static int parse_order(const char *text, uint64_t *value, struct error *error)
{
	struct order order = {0};

	if (order_parse(text, &order, error) < 0)
		return -EINVAL;
	*value = 0;
	memcpy(value, order.name, sizeof(order.name));
	return 0;
}

static bool parse_gpio(const char *text, char name[GPIO_NAME_SIZE])
{
	const char *colon = strrchr(text, ':');
	char clean[GPIO_NAME_SIZE];
	uint32_t offset = 0;
	const bool fits = text_copy(clean, sizeof(clean), text);

	text_sanitize(clean);
	if (!fits || !*text || colon == text || strpbrk(clean, " ?") ||
	    (colon && !parse_decimal(colon + 1, UINT16_MAX, &offset)))
		return false;
	text_copy(name, GPIO_NAME_SIZE, same_word(text, "none") ? "" : clean);
	return true;
}

static int refuse_value(const struct chip *chip, const struct setting *setting, const char *text,
			struct error *error)
{
	const struct quantity *quantity = setting->quantity;
	char takes[256];
	uint64_t amount = 0;

	setting_describe(chip, setting, takes, sizeof(takes));
	error_set(error, "%s cannot be '%.40s'; it takes %s", setting->key, text, takes);
	if (quantity && !read_amount(quantity->measure, text, &amount))
		error_append(error, ", written %slike %s",
			     units_printed(quantity->measure)->name[0] ? "with its unit, " : "",
			     setting->fallback);
	if (setting->id < PER_CHANNEL_SETTINGS)
		error_append(error, ", with channels up to %u", chip->channels);
	return -EINVAL;
}

int setting_parse(const struct chip *chip, const struct setting *setting, const char *text,
		  struct settings *settings, struct error *error)
{
	uint64_t *value = &settings->value[setting->id];
	bool is_good = false;

	switch (setting->type) {
	case TYPE_QUANTITY:
		is_good = parse_amount(setting->quantity, text, value);
		break;
	case TYPE_CHOICE:
		is_good = parse_choice(setting->choices, text, value);
		break;
	case TYPE_TRIPLE:
		if (fractions_refuse(setting->key, text, error) < 0)
			return -EINVAL;
		is_good = parse_triple(setting, text, value);
		break;
	case TYPE_ORDER:
		return parse_order(text, value, error);
	case TYPE_GPIO:
		is_good = parse_gpio(text, settings->enable_gpio);
		break;
	case TYPE_CHANNEL_SET:
		is_good = channel_set_parse(chip, setting->span, text, value);
		break;
	case TYPE_CHANNEL_CURRENTS:
	case TYPE_CHANNEL_TIMES:
		is_good = channel_values_parse(chip, setting, text,
					       settings->per_channel[setting->id]);
	}
	return is_good ? 0 : refuse_value(chip, setting, text, error);
}

void settings_format(const struct chip *chip, const struct setting *setting,
		     const struct settings *settings, char text[CHIPCTL_SETTING_SIZE])
{
	const uint64_t *value = &settings->value[setting->id];
	const size_t size = CHIPCTL_SETTING_SIZE;

	text[0] = '\0';
	switch (setting->type) {
	case TYPE_QUANTITY:
		append_amount(setting->quantity->measure, *value, text, size);
		break;
	case TYPE_CHOICE:
		text_copy(text, size, choice_of(setting, *value)->text);
		break;
	case TYPE_TRIPLE:
		if (*value == TRIPLE_OWN)
			text_copy(text, size, "own");
		else
			append_triple(*value, text, size);
		break;
	case TYPE_ORDER:
		text_copy(text, size, (const char *)value);
		break;
	case TYPE_GPIO:
		text_copy(text, size, settings->enable_gpio[0] ? settings->enable_gpio : "none");
		break;
	case TYPE_CHANNEL_SET:
		channel_set_append(chip, setting->span, *value, text, size);
		break;
	case TYPE_CHANNEL_CURRENTS:
	case TYPE_CHANNEL_TIMES:
		channel_values_append(chip, setting, settings->per_channel[setting->id], text,
				      size);
	}
}

void setting_describe(const struct chip *chip, const struct setting *setting, char *text,
		      size_t size)
{
	static const char *const in_words[] = {
		[TYPE_TRIPLE] = "three percentages, as in 100%/80%/70%",
		[TYPE_ORDER] = "any order of rgb, rgbw, wc or two of rgb, or mono",
		[TYPE_GPIO] = "none, a line's name (GPIO17), or CHIP:LINE (gpiochip0:17)",
		[TYPE_CHANNEL_CURRENTS] =
			"a current or a percentage of current, for all or as in 1-3:5mA+6:50%",
		[TYPE_CHANNEL_TIMES] = "a time up to 31.2s, for all or as in 1-3:260ms+6:1s",
	};

	text[0] = '\0';
	switch (setting->type) {
	case TYPE_QUANTITY:
		append_amount(setting->quantity->measure, setting->quantity->min, text, size);
		text_append(text, size, " to ");
		append_amount(setting->quantity->measure, setting->quantity->max, text, size);
		break;
	case TYPE_CHOICE:
		for (const struct choice *choice = setting->choices; choice->text; choice++)
			if (choice_of(setting, choice->bits) == choice)
				text_append(text, size, "%s%s", *text ? ", " : "", choice->text);
		break;
	case TYPE_CHANNEL_SET:
		channel_set_describe(chip, setting->span, text, size);
		break;
	default:
		text_append(text, size, "%s%s", takes_own(setting) ? "own, or " : "",
			    in_words[setting->type]);
	}
}
