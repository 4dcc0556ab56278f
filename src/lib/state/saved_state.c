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
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/text.h"

#define STATE_HEADER "chipctl-state "
#define STATE_VERSION "3"
#define MAX_DIGITS 16

static const struct saved_lights no_lights;

const struct saved_lights *saved_lights(const struct saved_state *saved)
{
	return saved->kept ? saved->kept : &no_lights;
}

/* Without snprintf(), which for all the levels takes a twentieth of a command's instructions. */
static void put_words(char *text, const char *key, const uint16_t *words, size_t count)
{
	text_append(text, STATE_SIZE, "%s", key);

	size_t used = strlen(text);

	for (size_t i = 0; i < count && used + strlen(" ffff") < STATE_SIZE; i++) {
		text[used++] = ' ';
		for (int shift = (31 - __builtin_clz(words[i] | 1U)) & ~3; shift >= 0; shift -= 4)
			text[used++] = "0123456789abcdef"[words[i] >> shift & 0xf];
	}
	text[used] = '\0';
}

static void put_times(char *text, const uint32_t times_ms[PHASES])
{
	text_append(text, STATE_SIZE, " %x %x %x %x", times_ms[RISE], times_ms[ON], times_ms[FALL],
		    times_ms[OFF]);
}

static void format_program(const struct chip *chip, const char *key, const char *peaks_key,
			   const struct program *program, char *text)
{
	if (!program->channels)
		return;
	text_append(text, STATE_SIZE, "%s %" PRIx64 " %x %x", key, program->channels,
		    program->start, program->held);
	put_words(text, "", program->words, program->count);
	if (program->bounded)
		put_words(text, peaks_key, program->peak, chip->channels);
}

static void format_light(const struct chip *chip, const struct light_state *light, char *text)
{
	static const uint16_t no_delays[CHIPCTL_MAX_CHANNELS];

	put_words(text, "\nlevels", light->level, chip->channels);
	text_append(text, STATE_SIZE, "\ndimmed %x %x %x", light->dimming.brightness,
		    light->dimming.budget_scale, light->asleep);
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++) {
		const struct pattern *pattern = &light->patterns[slot];

		if (!pattern->channels)
			continue;
		text_append(text, STATE_SIZE, "\npattern %x %" PRIx64, slot, pattern->channels);
		put_times(text, pattern->time_ms);
		text_append(text, STATE_SIZE, " %x %" PRIx64, pattern->repeat, pattern->ends_at);
	}
	if (memcmp(light->delay_ms, no_delays, sizeof(no_delays)) != 0)
		put_words(text, "\ndelays", light->delay_ms, chip->channels);
	for (unsigned i = 0; i < chip->channels; i++) {
		const struct fade *fade = &light->fades[i];

		if (fade->time_ms)
			text_append(text, STATE_SIZE, "\nfade %x %" PRIx64 " %x %x %x", i,
				    fade->started_at, fade->time_ms, fade->from, fade->to);
	}
	format_program(chip, "\nprogram", "\npeaks", &light->program, text);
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
				unsigned first, char *text)
{
	const struct chipctl_channel *channel = &saved->kept->lights.channels[first];
	const uint16_t *const words[] = {CHANNEL_WORDS(*channel)};
	uint64_t alike = 0;

	for (unsigned i = first; i < chip->channels; i++)
		if (memcmp(&saved->kept->lights.channels[i], channel, sizeof(*channel)) == 0)
			alike |= channel_bit(i);

	if (!channel->last_lit && !(alike & saved->light.described))
		return alike;
	text_append(text, STATE_SIZE, "\nchannels %" PRIx64 " %" PRIx64 " %x", alike,
		    alike & saved->light.described, channel->content.scene);
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		put_words(text, "", words[i], 1);
	put_times(text, channel->content.times_ms);
	return alike;
}

static void format_lights(const struct chip *chip, const struct saved_state *saved, char *text)
{
	const struct chipctl_lights *lights = &saved->kept->lights;
	uint64_t done = 0;

	for (unsigned i = 0; i < chip->channels; i++)
		if (!(done & channel_bit(i)))
			done |= format_channels(chip, saved, i, text);
	for (size_t i = 0; i < ARRAY_SIZE(lights->colors) && lights->colors[i].text[0]; i++)
		text_append(text, STATE_SIZE, "\ncolor %x %s", lights->colors[i].light,
			    lights->colors[i].text);
	for (size_t i = 0; i < ARRAY_SIZE(lights->scenes) && lights->scenes[i][0]; i++)
		text_append(text, STATE_SIZE, "\nscene %s", lights->scenes[i]);
	if (lights->borrowed)
		text_append(text, STATE_SIZE, "\nborrowed %" PRIx64, lights->borrowed);
	format_program(chip, "\noff-program", "\noff-peaks", &saved->kept->last_program, text);
}

static void format_settings(const struct chip *chip, const char *prefix,
			    const struct settings *settings, char *text)
{
	const struct setting *setting = NULL;
	char value[CHIPCTL_SETTING_SIZE];

	for (unsigned i = 0; (setting = setting_at(chip, i)); i++) {
		if (settings->named[setting->id]) {
			settings_format(chip, setting, settings, value);
			text_append(text, STATE_SIZE, "\n%s%s %s", prefix, setting->key, value);
		}
	}
}

void saved_state_format(const struct chip *chip, const struct saved_state *saved,
			char text[STATE_SIZE])
{
	const char *by_hand = "\nby-hand";

	snprintf(text, STATE_SIZE, STATE_HEADER STATE_VERSION "\nchip %s", chip->name);
	format_settings(chip, "", &saved->settings.given, text);
	format_settings(chip, "configured ", &saved->settings.configured, text);
	if (saved->light.known)
		format_light(chip, &saved->light, text);
	if (saved->engine_started_at && pattern_channels(saved->light.patterns))
		text_append(text, STATE_SIZE, "\nstarted %" PRIx64, saved->engine_started_at);
	if (saved->kept)
		format_lights(chip, saved, text);
	if (chip->shadow_levels)
		put_words(text, "\nsent", saved->sent, chip->channels);
	if (saved->has_draw)
		text_append(text, STATE_SIZE, "\ndraw %x", saved->draw);
	for (unsigned address = 0; address < ARRAY_SIZE(saved->written_by_hand); address++) {
		if (saved->written_by_hand[address]) {
			text_append(text, STATE_SIZE, "%s %x", by_hand, address);
			by_hand = "";
		}
	}
	text_append(text, STATE_SIZE, "\nnotes %x %x %x %x\nend\n", saved->flags,
		    saved->powered_down, saved->notes[0], saved->notes[1]);
}

/* What is left of a line that is being read. */
struct line {
	char *rest; /* NULL at its end */
	bool is_bad;
};

/* Takes the next number. One that is missing or above `most` gives 0, and makes the line bad. */
static uint64_t take(struct line *line, uint64_t most)
{
	const char *start = line->rest ? line->rest : "";
	uint64_t number = 0;
	size_t length = 0;

	for (int digit = 0; (digit = hex_digit(start[length])) >= 0; length++)
		number = number << 4 | (unsigned)digit;
	line->is_bad |= length == 0 || length > MAX_DIGITS || number > most ||
			(start[length] && start[length] != ' ');
	line->rest = start[length] ? line->rest + length + 1 : NULL;
	return line->is_bad ? 0 : number;
}

/* Takes all that is left of the line. */
static void take_text(struct line *line, char *text, size_t size)
{
	line->is_bad |= !line->rest || !text_copy(text, size, line->rest);
	line->rest = NULL;
}

static void take_words(struct line *line, uint16_t *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		words[i] = (uint16_t)take(line, UINT16_MAX);
}

static void take_times(struct line *line, uint32_t times_ms[PHASES])
{
	for (unsigned phase = 0; phase < PHASES; phase++)
		times_ms[phase] = (uint32_t)take(line, UINT32_MAX);
}

static void take_pattern(struct line *line, const struct chip *chip, struct light_state *light)
{
	const size_t slot = (size_t)take(line, MAX_PATTERNS - 1);
	struct pattern *pattern = &light->patterns[slot];

	pattern->channels = take(line, all_channels(chip->channels));
	take_times(line, pattern->time_ms);
	pattern->repeat = (uint32_t)take(line, UINT32_MAX);
	pattern->ends_at = take(line, UINT64_MAX);
	line->is_bad |= slot >= chip->pattern_engines;
}

static void take_fade(struct line *line, const struct chip *chip, struct light_state *light)
{
	struct fade *fade = &light->fades[take(line, chip->channels - 1)];

	fade->started_at = take(line, UINT64_MAX);
	fade->time_ms = (uint32_t)take(line, UINT32_MAX);
	fade->from = (uint8_t)take(line, UINT8_MAX);
	fade->to = (uint8_t)take(line, UINT8_MAX);
	line->is_bad |= !chip->driver->fit_fade;
}

static void take_program(struct line *line, const struct chip *chip, struct program *program)
{
	*program = (struct program){.channels = take(line, all_channels(chip->channels))};
	program->start = (uint16_t)take(line, UINT16_MAX);
	program->held = take(line, UINT64_MAX);
	while (line->rest && program->count < ARRAY_SIZE(program->words))
		program->words[program->count++] = (uint16_t)take(line, UINT16_MAX);
	line->is_bad |= !chip->program_window || program->start >= program->count;
}

static void take_channels(struct line *line, const struct chip *chip, struct saved_state *saved)
{
	const uint64_t alike = take(line, all_channels(chip->channels));
	const uint64_t described = take(line, alike);
	struct chipctl_channel channel = {.content.scene = (uint32_t)take(line, UINT64_MAX)};
	uint16_t *const words[] = {CHANNEL_WORDS(channel)};

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		take_words(line, words[i], 1);
	take_times(line, channel.content.times_ms);
	for_each_channel (i, alike, chip->channels)
		saved->kept->lights.channels[i] = channel;
	saved->light.described |= described;
	line->is_bad |= (described & ~alike) || channel.off > CHIPCTL_OFF_BENEATH ||
			channel.all_off > CHIPCTL_OFF_BENEATH ||
			channel.content.programmed > CHIPCTL_KEPT_SCENES;
}

/* If there is no room, the line stays unread, and so is refused. */
static void take_color(struct line *line, struct chipctl_lights *lights)
{
	for (size_t i = 0; line->rest && i < ARRAY_SIZE(lights->colors); i++) {
		if (lights->colors[i].text[0])
			continue;
		lights->colors[i].light = (uint32_t)take(line, UINT64_MAX);
		take_text(line, lights->colors[i].text, CHIPCTL_COLOR_SIZE);
	}
}

static void take_scene(struct line *line, struct chipctl_lights *lights)
{
	for (size_t i = 0; line->rest && i < ARRAY_SIZE(lights->scenes); i++)
		if (!lights->scenes[i][0])
			take_text(line, lights->scenes[i], CHIPCTL_SCENE_SIZE);
}

/* Versions 1 and 2 have the levels only as their light's brightness had dimmed them. */
static void take_old_asked(struct line *line, struct saved_state *saved, unsigned index,
			   uint16_t level)
{
	const uint16_t asked = (uint16_t)take(line, UINT16_MAX);

	saved->kept->lights.channels[index] = (struct chipctl_channel){
		.content = {.asked = asked, .color = asked, .level = level},
		.is_dimmed = true,
	};
	saved->light.described |= channel_bit(index);
}

static void take_old_off(struct line *line, const struct chip *chip, struct saved_state *saved)
{
	const unsigned index = (unsigned)take(line, chip->channels - 1);
	struct chipctl_channel *channel = &saved->kept->lights.channels[index];
	uint32_t *times = channel->content.times_ms;

	take_old_asked(line, saved, index, (uint16_t)take(line, UINT16_MAX));
	take_times(line, times);
	channel->off = CHIPCTL_OFF;
	if (times[RISE] | times[ON] | times[FALL] | times[OFF])
		channel->content.motion = CHIPCTL_PULSING;
	line->is_bad |= !channel->content.level;
}

/* Version 2 tells only by the program's own line which of the dark channels it had. */
static void take_last_program(struct line *line, const struct chip *chip, struct saved_lights *kept)
{
	take_program(line, chip, &kept->last_program);
	for_each_channel (i, kept->last_program.channels, chip->channels) {
		struct chipctl_channel *channel = &kept->lights.channels[i];

		if (channel->is_dimmed && channel->off) {
			channel->content.motion = CHIPCTL_VARYING;
			channel->content.programmed = true;
		}
	}
}

/* Returns false if the key is not that of any such line, and so may be a setting's. */
static bool take_line(const char *key, struct line *line, const struct chip *chip,
		      struct saved_state *saved)
{
	struct light_state *light = &saved->light;
	struct saved_lights *kept = saved->kept;

	if (strcmp(key, "levels") == 0) {
		take_words(line, light->level, chip->channels);
		light->known = true;
	} else if (strcmp(key, "dimmed") == 0) {
		take_words(line, &light->dimming.brightness, 1);
		take_words(line, &light->dimming.budget_scale, 1);
		light->asleep = take(line, UINT16_MAX);
	} else if (strcmp(key, "pattern") == 0) {
		take_pattern(line, chip, light);
	} else if (strcmp(key, "delays") == 0) {
		take_words(line, light->delay_ms, chip->channels);
	} else if (strcmp(key, "fade") == 0) {
		take_fade(line, chip, light);
	} else if (strcmp(key, "program") == 0) {
		take_program(line, chip, &light->program);
	} else if (strcmp(key, "peaks") == 0) {
		take_words(line, light->program.peak, chip->channels);
		light->program.bounded = true;
	} else if (strcmp(key, "started") == 0) {
		saved->engine_started_at = take(line, UINT64_MAX);
	} else if (strcmp(key, "channels") == 0) {
		take_channels(line, chip, saved);
	} else if (strcmp(key, "color") == 0) {
		take_color(line, &kept->lights);
	} else if (strcmp(key, "scene") == 0) {
		take_scene(line, &kept->lights);
	} else if (strcmp(key, "borrowed") == 0) {
		kept->lights.borrowed = take(line, UINT64_MAX);
	} else if (strcmp(key, "off-program") == 0) {
		take_last_program(line, chip, kept);
	} else if (strcmp(key, "off-peaks") == 0) {
		take_words(line, kept->last_program.peak, chip->channels);
		kept->last_program.bounded = true;
	} else if (strcmp(key, "sent") == 0) {
		take_words(line, saved->sent, chip->shadow_levels ? chip->channels : 0);
	} else if (strcmp(key, "draw") == 0) {
		saved->draw = (uint32_t)take(line, CHIPCTL_UNKNOWN_DRAW);
		saved->has_draw = true;
	} else if (strcmp(key, "by-hand") == 0) {
		while (line->rest)
			saved->written_by_hand[take(line, UINT8_MAX)] = true;
	} else if (strcmp(key, "notes") == 0) {
		saved->flags = (unsigned)take(line, UINT16_MAX);
		saved->powered_down = take(line, UINT16_MAX);
		take_words(line, saved->notes, NOTE_COUNT);
	} else if (strcmp(key, "asked") == 0) {
		for (unsigned i = 0; i < chip->channels; i++)
			take_old_asked(line, saved, i, light->level[i]);
	} else if (strcmp(key, "off") == 0) {
		take_old_off(line, chip, saved);
	} else {
		return false;
	}
	return true;
}

static int parse_line(const struct chip *chip, char *text, struct saved_state *saved,
		      struct error *error)
{
	const char *key = strsep(&text, " ");
	const bool is_configured = text && strcmp(key, "configured") == 0;

	if (is_configured)
		key = strsep(&text, " ");
	if (!text)
		return refuse(error, "'%.40s' has no value", key);
	if (is_configured)
		return settings_parse(chip, &saved->settings.configured, key, text, error);

	struct line line = {.rest = text};

	if (!take_line(key, &line, chip, saved))
		return settings_parse(chip, &saved->settings.given, key, text, error);
	return line.is_bad || line.rest ? refuse(error, "cannot read its line '%s'", key) : 0;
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
