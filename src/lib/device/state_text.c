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
#define MOST_NUMBERS (CHIPCTL_PROGRAM_WORDS + 3)

struct numbers {
	size_t count;
	uint64_t list[MOST_NUMBERS];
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
			 3, {light->dimming.brightness, light->dimming.ration, light->asleep}});
	for (unsigned slot = 0; slot < MOST_PATTERNS; slot++) {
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

void state_format(const struct chip *chip, const struct memory *memory, char *text, size_t size)
{
	const struct setting *setting = NULL;
	char value[CHIPCTL_SETTING_SIZE];
	struct numbers numbers = {0};

	snprintf(text, size, STATE_HEADER "\nchip %s\n", chip->name);
	for (unsigned i = 0; (setting = setting_at(chip, i)); i++) {
		if (memory->settings.named[setting->id]) {
			settings_format(chip, setting, &memory->settings, value);
			text_append(text, size, "%s %s\n", setting->key, value);
		}
	}
	if (memory->light.known)
		format_light(chip, &memory->light, text, size);
	if (chip->shadow_levels) {
		add_words(&numbers, memory->sent, chip->channels);
		put_line(text, size, "sent", &numbers);
	}
	if (memory->has_draw)
		put_line(text, size, "draw", &(struct numbers){1, {memory->draw}});
	for (size_t address = 0; address < ARRAY_SIZE(memory->written_by_hand); address++)
		if (memory->written_by_hand[address])
			numbers.list[numbers.count++] = address;
	if (numbers.count)
		put_line(text, size, "by-hand", &numbers);
	put_line(text, size, "notes",
		 &(struct numbers){4,
				   {memory->flags, memory->powered_down, memory->notes[0],
				    memory->notes[1]}});
	text_append(text, size, "end\n");
}

static bool parse_numbers(char *text, struct numbers *numbers)
{
	numbers->count = 0;
	for (const char *item = NULL; (item = strsep(&text, " "));) {
		uint64_t number = 0;

		if (!*item || strlen(item) > 16 || numbers->count == MOST_NUMBERS)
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
			struct memory *memory)
{
	memory->light.known = true;
	return numbers->count == chip->channels &&
	       take_words(numbers->list, numbers->count, memory->light.level);
}

static bool take_asked(const struct chip *chip, const struct numbers *numbers,
		       struct memory *memory)
{
	return numbers->count == chip->channels &&
	       take_words(numbers->list, numbers->count, memory->light.asked);
}

static bool take_dimmed(const struct chip *chip, const struct numbers *numbers,
			struct memory *memory)
{
	uint16_t words[3] = {0};
	const bool good = numbers->count == 3 && take_words(numbers->list, 3, words);

	(void)chip;
	memory->light.dimming = (struct chipctl_dimming){words[0], words[1]};
	memory->light.asleep = words[2];
	return good;
}

static bool take_pattern(const struct chip *chip, const struct numbers *numbers,
			 struct memory *memory)
{
	const uint64_t *list = numbers->list;

	if (numbers->count != 8 || list[0] >= chip->pattern_engines ||
	    list[1] > all_channels(chip->channels) ||
	    (list[2] | list[3] | list[4] | list[5] | list[6]) > UINT32_MAX)
		return false;
	memory->light.patterns[list[0]] = (struct pattern){
		list[1],
		{(uint32_t)list[2], (uint32_t)list[3], (uint32_t)list[4], (uint32_t)list[5]},
		(uint32_t)list[6],
		list[7],
	};
	return true;
}

static bool take_program(const struct chip *chip, const struct numbers *numbers,
			 struct memory *memory)
{
	struct program *program = &memory->light.program;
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
		       struct memory *memory)
{
	memory->light.program.bounded = true;
	return numbers->count == chip->channels &&
	       take_words(numbers->list, numbers->count, memory->light.program.peak);
}

static bool take_sent(const struct chip *chip, const struct numbers *numbers, struct memory *memory)
{
	return chip->shadow_levels && numbers->count == chip->channels &&
	       take_words(numbers->list, numbers->count, memory->sent);
}

static bool take_draw(const struct chip *chip, const struct numbers *numbers, struct memory *memory)
{
	(void)chip;
	memory->has_draw = true;
	memory->draw = (uint32_t)numbers->list[0];
	return numbers->count == 1 && numbers->list[0] < CHIPCTL_UNCOUNTED;
}

static bool take_by_hand(const struct chip *chip, const struct numbers *numbers,
			 struct memory *memory)
{
	(void)chip;
	for (size_t i = 0; i < numbers->count; i++) {
		if (numbers->list[i] >= ARRAY_SIZE(memory->written_by_hand))
			return false;
		memory->written_by_hand[numbers->list[i]] = true;
	}
	return true;
}

static bool take_notes(const struct chip *chip, const struct numbers *numbers,
		       struct memory *memory)
{
	uint16_t words[2 + NOTE_COUNT] = {0};
	const bool good = numbers->count == ARRAY_SIZE(words) &&
			  take_words(numbers->list, numbers->count, words);

	(void)chip;
	memory->flags = words[0];
	memory->powered_down = words[1];
	memcpy(memory->notes, words + 2, sizeof(memory->notes));
	return good;
}

static int parse_line(const struct chip *chip, char *value, struct memory *memory,
		      struct error *error)
{
	static const struct {
		const char *key;
		bool (*take)(const struct chip *chip, const struct numbers *numbers,
			     struct memory *memory);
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
					       lines[i].take(chip, &numbers, memory)
				       ? 0
				       : refuse(error, "cannot read its line '%s'", key);
	return settings_parse(chip, &memory->settings, key, value, error);
}

int state_parse(const struct chip *chip, char *text, struct memory *memory, struct error *error)
{
	struct memory parsed = {0};
	const char *header = strsep(&text, "\n");
	const char *part = text ? text_after(strsep(&text, "\n"), "chip ") : NULL;
	char *line = NULL;

	if (!header || strcmp(header, STATE_HEADER) != 0 || !part || !text)
		return refuse(error, "it does not start with '" STATE_HEADER "' and a chip");
	/* What was remembered of another part at this address says nothing of this one. */
	if (strcmp(part, chip->name) != 0) {
		*memory = parsed;
		return 0;
	}
	while ((line = strsep(&text, "\n")) && strcmp(line, "end") != 0)
		if (parse_line(chip, line, &parsed, error) < 0)
			return -EINVAL;
	if (!line)
		return refuse(error, "it is cut short");
	*memory = parsed;
	return 0;
}
