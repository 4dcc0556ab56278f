/*
 * The saved state as lines of a key and its value. Settings are as users write them, and all
 * else is a list of hex numbers:
 *
 *	chipctl-state 3
 *	chip aw21036
 *	current 15mA
 *	configured rext 2k
 *	levels ffff a5a5 0 ...
 *	end
 *
 * Versions 1 and 2 have no lines `channels`, `color`, `scene` and `borrowed`. What those say of a
 * channel is taken from their lines `asked` and `off`.
 */
#include "lib/state/saved_state.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/text.h"

#define STATE_HEADER "chipctl-state "
#define STATE_VERSION "3"
#define MAX_NUMBERS (CHIPCTL_PROGRAM_WORDS + 3)
#define MAX_DIGITS 16

struct numbers {
	size_t count;
	uint64_t list[MAX_NUMBERS];
};

static const struct saved_lights no_lights;

const struct saved_lights *saved_lights(const struct saved_state *saved)
{
	return saved->kept ? saved->kept : &no_lights;
}

static void add_words(struct numbers *numbers, const uint16_t *words, size_t count)
{
	assert(numbers->count + count <= MAX_NUMBERS);
	for (size_t i = 0; i < count; i++)
		numbers->list[numbers->count++] = words[i];
}

/* Without snprintf(), which for all the levels takes a twentieth of a command's instructions. */
static void put_line(char *text, size_t size, const char *key, const struct numbers *numbers)
{
	text_append(text, size, "%s", key);

	size_t used = strlen(text);

	for (size_t i = 0; i < numbers->count && used + 1 + MAX_DIGITS < size; i++) {
		const uint64_t number = numbers->list[i];

		text[used++] = ' ';
		for (int shift = (63 - __builtin_clzll(number | 1)) & ~3; shift >= 0; shift -= 4)
			text[used++] = "0123456789abcdef"[number >> shift & 0xf];
	}
	text_copy(text + used, size - used, "\n");
}

static void put_channels(char *text, size_t size, const char *key, const struct chip *chip,
			 const uint16_t *words)
{
	struct numbers numbers = {0};

	add_words(&numbers, words, chip->channels);
	put_line(text, size, key, &numbers);
}

static void format_program(const struct chip *chip, const char *key, const char *peaks_key,
			   const struct program *program, char *text, size_t size)
{
	struct numbers numbers = {3, {program->channels, program->start, program->held}};

	if (!program->channels)
		return;
	add_words(&numbers, program->words, program->count);
	put_line(text, size, key, &numbers);
	if (program->bounded)
		put_channels(text, size, peaks_key, chip, program->peak);
}

static void format_light(const struct chip *chip, const struct light_state *light, char *text,
			 size_t size)
{
	static const uint16_t no_delays[CHIPCTL_MAX_CHANNELS];
	struct numbers numbers = {0};

	put_channels(text, size, "levels", chip, light->level);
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
	if (memcmp(light->delay_ms, no_delays, sizeof(no_delays)) != 0)
		put_channels(text, size, "delays", chip, light->delay_ms);
	for (unsigned i = 0; i < chip->channels; i++) {
		const struct fade *fade = &light->fades[i];

		if (fade->time_ms)
			put_line(text, size, "fade",
				 &(struct numbers){5,
						   {i, fade->started_at, fade->time_ms, fade->from,
						    fade->to}});
	}
	format_program(chip, "program", "peaks", &light->program, text, size);
}

/* The members of a channel, in the order of its line. The pattern's times follow them. */
#define CHANNEL_WORDS(channel)                                                                     \
	&(channel).content.asked, &(channel).content.color, &(channel).content.level,              \
		&(channel).content.kelvin, &(channel).content.motion,                              \
		&(channel).content.programmed, &(channel).off, &(channel).all_off,                 \
		&(channel).dimmer, &(channel).last_lit, &(channel).configured,                     \
		&(channel).is_dimmed, &(channel).asked_share, &(channel).level_share

/* Writes one line for all the channels that are like `first`, and returns them. */
static uint64_t format_channels(const struct chip *chip, const struct saved_state *saved,
				unsigned first, char *text, size_t size)
{
	const struct chipctl_channel *channel = &saved->kept->lights.channels[first];
	const uint16_t *const words[] = {CHANNEL_WORDS(*channel)};
	uint64_t alike = 0;

	for (unsigned i = first; i < chip->channels; i++)
		if (memcmp(&saved->kept->lights.channels[i], channel, sizeof(*channel)) == 0)
			alike |= channel_bit(i);

	struct numbers numbers = {3,
				  {alike, alike & saved->light.described, channel->content.scene}};

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		numbers.list[numbers.count++] = *words[i];
	for (unsigned phase = 0; phase < PHASES; phase++)
		numbers.list[numbers.count++] = channel->content.times_ms[phase];
	if (channel->last_lit || (alike & saved->light.described))
		put_line(text, size, "channels", &numbers);
	return alike;
}

static void format_lights(const struct chip *chip, const struct saved_state *saved, char *text,
			  size_t size)
{
	const struct chipctl_lights *lights = &saved->kept->lights;
	uint64_t done = 0;

	for (unsigned i = 0; i < chip->channels; i++)
		if (!(done & channel_bit(i)))
			done |= format_channels(chip, saved, i, text, size);
	for (size_t i = 0; i < ARRAY_SIZE(lights->colors) && lights->colors[i].text[0]; i++)
		text_append(text, size, "color %x %s\n", (unsigned)lights->colors[i].light,
			    lights->colors[i].text);
	for (size_t i = 0; i < ARRAY_SIZE(lights->scenes) && lights->scenes[i][0]; i++)
		text_append(text, size, "scene %s\n", lights->scenes[i]);
	if (lights->borrowed)
		put_line(text, size, "borrowed", &(struct numbers){1, {lights->borrowed}});
	format_program(chip, "off-program", "off-peaks", &saved->kept->last_program, text, size);
}

static void format_settings(const struct chip *chip, const char *prefix,
			    const struct settings *settings, char *text, size_t size)
{
	const struct setting *setting = NULL;
	char value[CHIPCTL_SETTING_SIZE];

	for (unsigned i = 0; (setting = setting_at(chip, i)); i++) {
		if (settings->named[setting->id]) {
			settings_format(chip, setting, settings, value);
			text_append(text, size, "%s%s %s\n", prefix, setting->key, value);
		}
	}
}

void saved_state_format(const struct chip *chip, const struct saved_state *saved, char *text,
			size_t size)
{
	struct numbers numbers = {0};

	snprintf(text, size, STATE_HEADER STATE_VERSION "\nchip %s\n", chip->name);
	format_settings(chip, "", &saved->settings.given, text, size);
	format_settings(chip, "configured ", &saved->settings.configured, text, size);
	if (saved->light.known)
		format_light(chip, &saved->light, text, size);
	if (saved->engine_started_at && pattern_channels(saved->light.patterns))
		put_line(text, size, "started", &(struct numbers){1, {saved->engine_started_at}});
	if (saved->kept)
		format_lights(chip, saved, text, size);
	if (chip->shadow_levels)
		put_channels(text, size, "sent", chip, saved->sent);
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

/* Parses hex numbers with one space between them. */
static bool parse_numbers(const char *text, struct numbers *numbers)
{
	for (; numbers->count < MAX_NUMBERS; text++) {
		const char *start = text;
		uint64_t number = 0;

		for (int digit = 0; (digit = hex_digit(*text)) >= 0; text++)
			number = number << 4 | (unsigned)digit;
		if (text == start || text - start > MAX_DIGITS)
			return false;
		numbers->list[numbers->count++] = number;
		if (*text != ' ')
			return *text == '\0';
	}
	return false;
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

static bool take_channels(const struct chip *chip, const struct numbers *numbers, uint16_t *words)
{
	return numbers->count == chip->channels && take_words(numbers->list, numbers->count, words);
}

static bool take_number(const struct numbers *numbers, uint64_t *number)
{
	*number = numbers->list[0];
	return numbers->count == 1;
}

static bool take_dimmed(const struct numbers *numbers, struct light_state *light)
{
	uint16_t words[3];

	if (numbers->count != ARRAY_SIZE(words) ||
	    !take_words(numbers->list, numbers->count, words))
		return false;
	light->dimming = (struct chipctl_dimming){words[0], words[1]};
	light->asleep = words[2];
	return true;
}

static bool take_draw(const struct numbers *numbers, struct saved_state *saved)
{
	saved->has_draw = true;
	saved->draw = (uint32_t)numbers->list[0];
	return numbers->count == 1 && numbers->list[0] < CHIPCTL_UNCOUNTED;
}

static bool take_by_hand(const struct numbers *numbers, struct saved_state *saved)
{
	for (size_t i = 0; i < numbers->count; i++) {
		if (numbers->list[i] >= ARRAY_SIZE(saved->written_by_hand))
			return false;
		saved->written_by_hand[numbers->list[i]] = true;
	}
	return true;
}

static bool take_notes(const struct numbers *numbers, struct saved_state *saved)
{
	uint16_t words[2 + NOTE_COUNT];

	if (numbers->count != ARRAY_SIZE(words) ||
	    !take_words(numbers->list, numbers->count, words))
		return false;
	saved->flags = words[0];
	saved->powered_down = words[1];
	memcpy(saved->notes, words + 2, sizeof(saved->notes));
	return true;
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

static bool take_fade(const struct chip *chip, const struct numbers *numbers,
		      struct light_state *light)
{
	const uint64_t *list = numbers->list;

	if (!chip->ramps || numbers->count != 5 || list[0] >= chip->channels ||
	    list[2] > UINT32_MAX || (list[3] | list[4]) > UINT8_MAX)
		return false;
	light->fades[list[0]] =
		(struct fade){list[1], (uint32_t)list[2], (uint8_t)list[3], (uint8_t)list[4]};
	return true;
}

static bool take_program(const struct chip *chip, const struct numbers *numbers,
			 struct program *program)
{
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

static bool take_times(const uint64_t *numbers, uint32_t times_ms[PHASES])
{
	for (unsigned phase = 0; phase < PHASES; phase++)
		times_ms[phase] = (uint32_t)numbers[phase];
	return (numbers[RISE] | numbers[ON] | numbers[FALL] | numbers[OFF]) <= UINT32_MAX;
}

static bool take_channel_line(const struct chip *chip, const struct numbers *numbers,
			      struct saved_state *saved)
{
	const uint64_t *list = numbers->list;
	struct chipctl_channel channel = {.content.scene = (uint32_t)list[2]};
	uint16_t *const words[] = {CHANNEL_WORDS(channel)};
	bool good = numbers->count == 3 + ARRAY_SIZE(words) + PHASES &&
		    list[0] <= all_channels(chip->channels) && !(list[1] & ~list[0]) &&
		    take_times(list + 3 + ARRAY_SIZE(words), channel.content.times_ms);

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		good &= take_words(list + 3 + i, 1, words[i]);
	for (unsigned i = 0; i < chip->channels; i++)
		if (list[0] & channel_bit(i))
			saved->kept->lights.channels[i] = channel;
	saved->light.described |= list[1];
	return good && channel.off <= CHIPCTL_OFF_BENEATH &&
	       channel.all_off <= CHIPCTL_OFF_BENEATH &&
	       channel.content.programmed <= CHIPCTL_KEPT_SCENES;
}

static bool take_color(char *value, struct chipctl_lights *lights)
{
	struct numbers light = {0};
	size_t count = 0;

	while (count < ARRAY_SIZE(lights->colors) && lights->colors[count].text[0])
		count++;
	if (count == ARRAY_SIZE(lights->colors) || !parse_numbers(strsep(&value, " "), &light) ||
	    !value)
		return false;
	lights->colors[count].light = (uint32_t)light.list[0];
	return text_copy(lights->colors[count].text, CHIPCTL_COLOR_SIZE, value);
}

static bool take_scene(const char *value, struct chipctl_lights *lights)
{
	for (size_t i = 0; i < ARRAY_SIZE(lights->scenes); i++)
		if (!lights->scenes[i][0])
			return text_copy(lights->scenes[i], CHIPCTL_SCENE_SIZE, value);
	return false;
}

/* Versions 1 and 2 have the levels only as their light's brightness had dimmed them. */
static void migrate_channel(struct saved_state *saved, unsigned index, uint16_t level,
			    uint16_t asked)
{
	saved->kept->lights.channels[index] = (struct chipctl_channel){
		.content = {.asked = asked, .color = asked, .level = level},
		.is_dimmed = true,
	};
	saved->light.described |= channel_bit(index);
}

static bool take_old_asked(const struct chip *chip, const struct numbers *numbers,
			   struct saved_state *saved)
{
	uint16_t asked[CHIPCTL_MAX_CHANNELS];

	if (!take_channels(chip, numbers, asked))
		return false;
	for (unsigned i = 0; i < chip->channels; i++)
		migrate_channel(saved, i, saved->light.level[i], asked[i]);
	return true;
}

static bool take_old_off(const struct chip *chip, const struct numbers *numbers,
			 struct saved_state *saved)
{
	const uint64_t *list = numbers->list;

	if (numbers->count != 7 || list[0] >= chip->channels || !list[1] ||
	    (list[1] | list[2]) > UINT16_MAX)
		return false;

	struct chipctl_channel *channel = &saved->kept->lights.channels[list[0]];

	migrate_channel(saved, (unsigned)list[0], (uint16_t)list[1], (uint16_t)list[2]);
	channel->off = CHIPCTL_OFF;
	if (list[3] | list[4] | list[5] | list[6])
		channel->content.motion = CHIPCTL_PULSING;
	return take_times(list + 3, channel->content.times_ms);
}

/* Version 2 tells only by the program's own line which of the dark channels it had. */
static bool take_last_program(const struct chip *chip, const struct numbers *numbers,
			      struct saved_state *saved)
{
	for (unsigned i = 0; i < chip->channels; i++) {
		struct chipctl_channel *channel = &saved->kept->lights.channels[i];

		if (channel->is_dimmed && channel->off && (numbers->list[0] & channel_bit(i))) {
			channel->content.motion = CHIPCTL_VARYING;
			channel->content.programmed = true;
		}
	}
	return take_program(chip, numbers, &saved->kept->last_program);
}

static int parse_configured(const struct chip *chip, char *value, struct settings *settings,
			    struct error *error)
{
	const char *key = strsep(&value, " ");

	if (!value)
		return refuse(error, "'%.40s' has no value", key);
	return settings_parse(chip, settings, key, value, error);
}

static int parse_line(const struct chip *chip, char *value, struct saved_state *saved,
		      struct error *error)
{
	const char *key = strsep(&value, " ");
	struct light_state *light = &saved->light;
	struct numbers numbers = {0};

	if (!value)
		return refuse(error, "'%.40s' has no value", key);

	bool good = parse_numbers(value, &numbers);

	light->known |= strcmp(key, "levels") == 0;
	light->program.bounded |= strcmp(key, "peaks") == 0;
	saved->kept->last_program.bounded |= strcmp(key, "off-peaks") == 0;
	if (strcmp(key, "levels") == 0)
		good &= take_channels(chip, &numbers, light->level);
	else if (strcmp(key, "asked") == 0)
		good &= take_old_asked(chip, &numbers, saved);
	else if (strcmp(key, "channels") == 0)
		good &= take_channel_line(chip, &numbers, saved);
	else if (strcmp(key, "color") == 0)
		good = take_color(value, &saved->kept->lights);
	else if (strcmp(key, "scene") == 0)
		good = take_scene(value, &saved->kept->lights);
	else if (strcmp(key, "borrowed") == 0)
		good &= take_number(&numbers, &saved->kept->lights.borrowed);
	else if (strcmp(key, "peaks") == 0)
		good &= take_channels(chip, &numbers, light->program.peak);
	else if (strcmp(key, "sent") == 0)
		good &= chip->shadow_levels && take_channels(chip, &numbers, saved->sent);
	else if (strcmp(key, "dimmed") == 0)
		good &= take_dimmed(&numbers, light);
	else if (strcmp(key, "pattern") == 0)
		good &= take_pattern(chip, &numbers, saved);
	else if (strcmp(key, "delays") == 0)
		good &= take_channels(chip, &numbers, light->delay_ms);
	else if (strcmp(key, "fade") == 0)
		good &= take_fade(chip, &numbers, light);
	else if (strcmp(key, "program") == 0)
		good &= take_program(chip, &numbers, &light->program);
	else if (strcmp(key, "started") == 0)
		good &= take_number(&numbers, &saved->engine_started_at);
	else if (strcmp(key, "off") == 0)
		good &= take_old_off(chip, &numbers, saved);
	else if (strcmp(key, "off-program") == 0)
		good &= take_last_program(chip, &numbers, saved);
	else if (strcmp(key, "off-peaks") == 0)
		good &= take_channels(chip, &numbers, saved->kept->last_program.peak);
	else if (strcmp(key, "by-hand") == 0)
		good &= take_by_hand(&numbers, saved);
	else if (strcmp(key, "notes") == 0)
		good &= take_notes(&numbers, saved);
	else if (strcmp(key, "draw") == 0)
		good &= take_draw(&numbers, saved);
	else if (strcmp(key, "configured") == 0)
		return parse_configured(chip, value, &saved->settings.configured, error);
	else
		return settings_parse(chip, &saved->settings.given, key, value, error);
	return good ? 0 : refuse(error, "cannot read its line '%s'", key);
}

static int parse_lines(const struct chip *chip, char *text, struct saved_state *saved,
		       struct error *error)
{
	for (char *line = NULL; (line = strsep(&text, "\n"));) {
		if (strcmp(line, "end") == 0)
			return 0;
		if (parse_line(chip, line, saved, error) < 0)
			return -EINVAL;
	}
	return refuse(error, "it is cut short");
}

static bool is_empty(const struct saved_lights *kept)
{
	return !kept->last_program.count &&
	       memcmp(&kept->lights, &no_lights.lights, sizeof(kept->lights)) == 0;
}

int saved_state_parse(const struct chip *chip, char *text, struct saved_state *saved,
		      struct error *error)
{
	const char *version = text_after(strsep(&text, "\n"), STATE_HEADER);
	const char *part = text ? text_after(strsep(&text, "\n"), "chip ") : NULL;

	assert(!saved->kept);
	if (!part || !text || !version || strlen(version) != 1 || !strchr("123", *version))
		return refuse(error,
			      "it does not start with '" STATE_HEADER STATE_VERSION "' and a chip");
	/* What was saved of another part at this address says nothing of this one. */
	if (strcmp(part, chip->name) != 0) {
		*saved = (struct saved_state){.of_another_part = true};
		return 0;
	}

	struct saved_state parsed = {.kept = calloc(1, sizeof(*parsed.kept))};
	const int result =
		parsed.kept ? parse_lines(chip, text, &parsed, error) : out_of_memory(error);

	if (result < 0 || is_empty(parsed.kept)) {
		free(parsed.kept);
		parsed.kept = NULL;
	}
	if (result == 0)
		*saved = parsed;
	return result;
}
