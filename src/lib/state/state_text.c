/*
 * A device's memory as lines of a key and its value. Settings are as users write them, and all
 * else is a list of hex numbers:
 *
 *	chipctl-state 1
 *	chip aw21036
 *	current 15mA
 *	levels ffff a5a5 0 ...
 *	end
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "lib/device/device.h"
#include "util/channels.h"
#include "util/text.h"

#define STATE_HEADER "chipctl-state 1"
#define MAX_NUMBERS (CHIPCTL_PROGRAM_WORDS + 3)

struct numbers {
	size_t count;
	uint64_t list[MAX_NUMBERS];
};

static void add_words(struct numbers *numbers, const uint16_t *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		numbers->list[numbers->count++] = words[i];
}

/* Leaves the list empty for the next line. */
static void put_line(char *text, size_t size, const char *key, struct numbers *numbers)
{
	size_t used = strlen(text);

	used += (size_t)snprintf(text + used, size - used, "%s", key);
	for (size_t i = 0; i < numbers->count && used < size; i++)
		used += (size_t)snprintf(text + used, size - used, " %" PRIx64, numbers->list[i]);
	text_append(text, size, "\n");
	numbers->count = 0;
}

static void format_light(const struct chip *chip, const struct light_state *light, char *text,
			 size_t size)
{
	const struct program *program = &light->program;
	struct numbers numbers = {0};

	add_words(&numbers, light->level, chip->channels);
	put_line(text, size, "levels", &numbers);
	add_words(&numbers, light->asked, chip->channels);
	put_line(text, size, "asked", &numbers);
	put_line(text, size, "dimmed",
		 &(struct numbers){
			 3,
			 {light->dimming.brightness, light->dimming.budget_scale, light->asleep}});
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++) {
		const struct pattern *pattern = &light->patterns[slot];
		const uint32_t *times = pattern->time_ms;

		numbers = (struct numbers){8,
					   {slot, pattern->channels, times[RISE], times[ON],
					    times[FALL], times[OFF], pattern->repeat,
					    pattern->ends_at}};
		if (pattern->channels)
			put_line(text, size, "pattern", &numbers);
	}
	if (program->channels) {
		numbers = (struct numbers){3, {program->channels, program->start, program->held}};
		add_words(&numbers, program->words, program->count);
		put_line(text, size, "program", &numbers);
	}
	if (program->channels && program->bounded) {
		add_words(&numbers, program->peak, chip->channels);
		put_line(text, size, "peaks", &numbers);
	}
}

void state_format(const struct chip *chip, const struct saved_state *saved, char *text, size_t size)
{
	const struct setting *setting = NULL;
	char value[CHIPCTL_SETTING_SIZE];
	struct numbers numbers = {0};

	snprintf(text, size, STATE_HEADER "\nchip %s\n", chip->name);
	for (unsigned i = 0; (setting = setting_at(chip, i)); i++) {
		if (saved->settings.named[setting->id]) {
			settings_format(chip, setting, &saved->settings, value);
			text_append(text, size, "%s %s\n", setting->key, value);
		}
	}
	if (saved->light.known)
		format_light(chip, &saved->light, text, size);
	if (chip->shadow_levels) {
		add_words(&numbers, saved->sent, chip->channels);
		put_line(text, size, "sent", &numbers);
	}
	if (saved->has_draw)
		put_line(text, size, "draw", &(struct numbers){1, {saved->draw}});
	for (size_t address = 0; address < ARRAY_SIZE(saved->written_by_hand); address++)
		if (saved->written_by_hand[address])
			numbers.list[numbers.count++] = address;
	if (numbers.count)
		put_line(text, size, "by-hand", &numbers);
	put_line(text, size, "notes",
		 &(struct numbers){
			 4, {saved->flags, saved->powered_down, saved->notes[0], saved->notes[1]}});
	text_append(text, size, "end\n");
}

static bool parse_numbers(char *text, struct numbers *numbers)
{
	numbers->count = 0;
	for (const char *item = NULL; (item = strsep(&text, " "));) {
		uint64_t number = 0;

		if (!*item || strlen(item) > 16 || numbers->count == MAX_NUMBERS)
			return false;
		for (; *item; item++) {
			if (hex_digit(*item) < 0)
				return false;
			number = number << 4 | (unsigned)hex_digit(*item);
		}
		numbers->list[numbers->count++] = number;
	}
	return true;
}

static bool take_words(const uint64_t *numbers, size_t count, uint16_t *words)
{
	for (size_t i = 0; i < count; i++) {
		if (numbers[i] > UINT16_MAX)
			return false;
		words[i] = (uint16_t)numbers[i];
	}
	return true;
}

static bool take_levels(const struct chip *chip, const struct numbers *numbers,
			struct saved_state *saved)
{
	saved->light.known = true;
	return numbers->count == chip->channels &&
	       take_words(numbers->list, numbers->count, saved->light.level);
}

static bool take_asked(const struct chip *chip, const struct numbers *numbers,
		       struct saved_state *saved)
{
	return numbers->count == chip->channels &&
	       take_words(numbers->list, numbers->count, saved->light.asked);
}

static bool take_dimmed(const struct chip *chip, const struct numbers *numbers,
			struct saved_state *saved)
{
	uint16_t words[3] = {0};
	const bool good = numbers->count == 3 && take_words(numbers->list, 3, words);

	(void)chip;
	saved->light.dimming = (struct chipctl_dimming){words[0], words[1]};
	saved->light.asleep = words[2];
	return good;
}

static bool take_pattern(const struct chip *chip, const struct numbers *numbers,
			 struct saved_state *saved)
{
	const uint64_t *list = numbers->list;

	if (numbers->count != 8 || list[0] >= chip->pattern_engines ||
	    list[1] > all_channels(chip->channels) ||
	    (list[2] | list[3] | list[4] | list[5] | list[6]) > UINT32_MAX)
		return false;
	saved->light.patterns[list[0]] = (struct pattern){
		list[1],
		{(uint32_t)list[2], (uint32_t)list[3], (uint32_t)list[4], (uint32_t)list[5]},
		(uint32_t)list[6],
		list[7],
	};
	return true;
}

static bool take_program(const struct chip *chip, const struct numbers *numbers,
			 struct saved_state *saved)
{
	struct program *program = &saved->light.program;
	const uint64_t *list = numbers->list;

	if (!chip->program_window || numbers->count < 4 || list[0] > all_channels(chip->channels) ||
	    list[1] >= numbers->count - 3)
		return false;
	*program = (struct program){
		.channels = list[0],
		.start = (uint16_t)list[1],
		.held = list[2],
		.count = (uint16_t)(numbers->count - 3),
	};
	return take_words(list + 3, program->count, program->words);
}

static bool take_peaks(const struct chip *chip, const struct numbers *numbers,
		       struct saved_state *saved)
{
	saved->light.program.bounded = true;
	return numbers->count == chip->channels &&
	       take_words(numbers->list, numbers->count, saved->light.program.peak);
}

static bool take_sent(const struct chip *chip, const struct numbers *numbers,
		      struct saved_state *saved)
{
	return chip->shadow_levels && numbers->count == chip->channels &&
	       take_words(numbers->list, numbers->count, saved->sent);
}

static bool take_draw(const struct chip *chip, const struct numbers *numbers,
		      struct saved_state *saved)
{
	(void)chip;
	saved->has_draw = true;
	saved->draw = (uint32_t)numbers->list[0];
	return numbers->count == 1 && numbers->list[0] < CHIPCTL_UNCOUNTED;
}

static bool take_by_hand(const struct chip *chip, const struct numbers *numbers,
			 struct saved_state *saved)
{
	(void)chip;
	for (size_t i = 0; i < numbers->count; i++) {
		if (numbers->list[i] >= ARRAY_SIZE(saved->written_by_hand))
			return false;
		saved->written_by_hand[numbers->list[i]] = true;
	}
	return true;
}

static bool take_notes(const struct chip *chip, const struct numbers *numbers,
		       struct saved_state *saved)
{
	uint16_t words[2 + NOTE_COUNT] = {0};
	const bool good = numbers->count == ARRAY_SIZE(words) &&
			  take_words(numbers->list, numbers->count, words);

	(void)chip;
	saved->flags = words[0];
	saved->powered_down = words[1];
	memcpy(saved->notes, words + 2, sizeof(saved->notes));
	return good;
}

static int parse_line(const struct chip *chip, char *value, struct saved_state *saved,
		      struct error *error)
{
	static const struct {
		const char *key;
		bool (*take)(const struct chip *chip, const struct numbers *numbers,
			     struct saved_state *saved);
	} lines[] = {
		{"levels", take_levels},   {"asked", take_asked},     {"dimmed", take_dimmed},
		{"pattern", take_pattern}, {"program", take_program}, {"by-hand", take_by_hand},
		{"notes", take_notes},	   {"peaks", take_peaks},     {"draw", take_draw},
		{"sent", take_sent},
	};
	const char *key = strsep(&value, " ");
	struct numbers numbers = {0};

	if (!value)
		return refuse(error, "'%.40s' has no value", key);
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++)
		if (strcmp(key, lines[i].key) == 0)
			return parse_numbers(value, &numbers) &&
					       lines[i].take(chip, &numbers, saved)
				       ? 0
				       : refuse(error, "cannot read its line '%s'", key);
	return settings_parse(chip, &saved->settings, key, value, error);
}

int state_parse(const struct chip *chip, char *text, struct saved_state *saved, struct error *error)
{
	struct saved_state parsed = {0};
	const char *header = strsep(&text, "\n");
	const char *part = text ? text_after(strsep(&text, "\n"), "chip ") : NULL;
	char *line = NULL;

	if (!header || strcmp(header, STATE_HEADER) != 0 || !part || !text)
		return refuse(error, "it does not start with '" STATE_HEADER "' and a chip");
	/* What was remembered of another part at this address says nothing of this one. */
	if (strcmp(part, chip->name) != 0) {
		*saved = parsed;
		return 0;
	}
	while ((line = strsep(&text, "\n")) && strcmp(line, "end") != 0)
		if (parse_line(chip, line, &parsed, error) < 0)
			return -EINVAL;
	if (!line)
		return refuse(error, "it is cut short");
	*saved = parsed;
	return 0;
}
