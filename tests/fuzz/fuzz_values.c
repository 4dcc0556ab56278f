/*
 * One word, read as each thing that users type: a device with its settings, a colour, a target, a
 * scene's key, a time, frames. What is printed reads back the same, and a refusal changes nothing.
 */
#include <stdlib.h>
#include <string.h>

#include "cli/common/frame_input.h"
#include "config/pixel_color.h"
#include "fuzz/check_show.h"
#include "layers/saving/version1.h"
#include "util/fractions.h"
#include "util/text.h"

static bool accepted(int result, const char *message)
{
	require(result >= 0 || result == -EINVAL);
	if (result < 0)
		require_message(message);
	return result >= 0;
}

static void require_setting_reads_back(struct chipctl_device *device, const char *key)
{
	char value[CHIPCTL_SETTING_SIZE];
	char again[CHIPCTL_SETTING_SIZE];

	require(chipctl_get_setting(device, key, value, sizeof(value)) == 0);
	if (chipctl_set_setting(device, key, value) < 0)
		require_same_text(chipctl_error(device), "");
	require(chipctl_get_setting(device, key, again, sizeof(again)) == 0);
	require_same_text(value, again);
}

static void read_device(const char *text)
{
	struct chipctl_device *device = chipctl_new();
	struct chipctl_picture full = {.channels = UINT64_MAX, .dimming = CHIPCTL_UNDIMMED};
	const int result = chipctl_select(device, text);

	if (!accepted(result, chipctl_error(device))) {
		require(chipctl_channel_count(device) == 0);
		chipctl_free(device);
		return;
	}
	require_message(chipctl_label(device));
	for (unsigned i = 0; chipctl_setting_key(device, i); i++)
		if (strcasestr(text, chipctl_setting_key(device, i)))
			require_setting_reads_back(device, chipctl_setting_key(device, i));
	memset(full.level, 0xff, sizeof(full.level));
	if (accepted(chipctl_validate(device, NULL), chipctl_error(device)))
		chipctl_picture_draw(device, &full);
	chipctl_free(device);
}

static void require_color_reads_back(struct color color, unsigned width)
{
	const struct pixel pixel = {
		.width = (uint8_t)width,
		.leds = {.kind = {LED_RED, LED_GREEN, LED_BLUE, LED_WHITE}, .gamma = 2200}};
	struct error error;
	char value[12];
	char again[12];

	pixel_format(&pixel, pixel_levels_of(&pixel, color), value);
	require(color_parse(value, &color, &error) == 0);
	pixel_format(&pixel, pixel_levels_of(&pixel, color), again);
	require_same_text(value, again);
}

static void read_colors(const char *text)
{
	struct palette palette = {0};
	struct error error = {0};

	if (accepted(palette_parse(&palette, text, &error), error.text)) {
		palette_settle(&palette, 1 + strlen(text) % 4, false);
		require(palette.count > 0);
		for (size_t i = 0; i < palette.count; i++)
			for (unsigned width = 1; width <= 4; width += width == 1 ? 2 : 1)
				require_color_reads_back(palette.colors[i], width);
	}
	palette_free(&palette);
}

static void require_pixel_reads_back(const struct config *config, int selected,
				     const struct pixel *pixel)
{
	struct target again = {0};
	struct error error = {0};
	char name[PIXEL_NAME_SIZE];

	pixel_name(config, selected, pixel, name);
	target_parse(config, selected, name, &again, &error);
	require_same_text(error.text, "");
	require(again.count == 1 && again.pixels[0].width == pixel->width);
	for (unsigned i = 0; i < pixel->width; i++)
		require(pixel->channel[i] == NO_CHANNEL ||
			pixel->channel[i] == again.pixels[0].channel[i]);
	target_free(&again);
}

static void read_target(const struct config *config, int selected, const char *text)
{
	struct target target = {0};
	struct error error = {0};

	if (accepted(target_parse(config, selected, text, &target, &error), error.text) &&
	    target.count > 0)
		require_pixel_reads_back(config, selected, &target.pixels[target.count - 1]);
	target_free(&target);
}

static void read_scene_key(const char *text)
{
	struct scene_params params = params_default();
	struct error error = {0};
	enum scene_key culprit = KEY_COUNT;
	char word[4096];

	text_copy(word, sizeof(word), text);

	const char *value = key_value_split(word);
	const int key = value ? scene_key_find(word) : -1;

	if (key >= 0 &&
	    accepted(scene_key_set((enum scene_key)key, value, &params, &error), error.text))
		accepted(params_finish(&params, &culprit, &error), error.text);
	params_free(&params);
}

static void read_numbers(const char *text)
{
	struct error error = {0};
	uint64_t time = 7;
	uint16_t share = 7;

	require(accepted(parse_time("period", text, &time, &error), error.text) || time == 7);
	require(accepted(parse_percent("value", text, &share, &error), error.text) || share == 7);
}

/* Once it is spelt out, a share has one meaning. */
static void read_shares(const char *text)
{
	struct error error = {0};
	char *spelt = fractions_spell_out("brightness", text, AS_FRACTION);

	require(spelt && fractions_refuse("brightness", spelt, &error) == 0);
	free(spelt);
	free(version1_update(&(struct play){.verb = "set", .words = text}));
}

/* An argument of ledctl must not add a word, or a request, of its own. */
static void require_one_word(const char *text)
{
	struct token tokens[MAX_WORDS];
	struct error error = {0};
	char *line = NULL;
	size_t length = 0;
	FILE *stream = open_memstream(&line, &length);

	tokens_write(stream, text);
	require(text_close_stream(stream, &line) && !strpbrk(line, "\n\r"));
	require(tokens_split(line, tokens, &error) <= 1);
	free(line);
}

static void read_frames(const uint8_t *data, size_t size)
{
	struct frame_input input = {.digits = 6};
	struct error error = {0};
	const char *hex = NULL;

	/* In two reads, so that a line's end can fall between them. */
	for (size_t half = 0; half < 2; half++) {
		const size_t start = half ? size / 2 : 0;
		int result = 0;

		require(line_buffer_put(&input.buffer, (const char *)data + start,
					half ? size - start : size / 2));
		input.at_end = half;
		while ((result = frame_input_next(&input, &hex, &error)) != 0)
			if (accepted(result, error.text))
				require(strlen(hex) == 6 &&
					strspn(hex, "0123456789abcdefABCDEF") == 6);
	}
	require(line_buffer_length(&input.buffer) == 0);
	line_buffer_free(&input.buffer);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct config *config;
	char *text = input_as_text(data, size);

	if (!config)
		config = sample_config(false);
	read_frames(data, size);
	read_device(text);
	require_one_word(text);
	words_tidy(text);
	read_colors(text);
	read_shares(text);
	read_scene_key(text);
	read_numbers(text);
	words_join_targets(text);
	read_target(config, size % 2 ? NO_DEVICE : 0, text);
	free(text);
	return 0;
}
