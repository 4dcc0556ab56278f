#include "rig/fixture_show.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/pixel_color.h"
#include "util/text.h"

/* Every tick of the tests' times falls on a whole 10 ms. */
#define PACE "\n[ledd]\nfps = 100\n"

struct stage stage;

static char words[8192];

static void close_show(void)
{
	session_detach(&stage.session);
	session_init(&stage.session);
	show_free(stage.show);
	stage.show = NULL;
}

int stage_set_up(void **state)
{
	(void)state;
	text_copy(stage.folder, sizeof(stage.folder), "/tmp/test-show-XXXXXX");
	return mkdtemp(stage.folder) ? setenv("CHIPCTL_RUNTIME_DIR", stage.folder, 1) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
	(void)status;
	(void)kind;
	(void)place;
	return remove(path);
}

int stage_tear_down(void **state)
{
	(void)state;
	close_show();
	return nftw(stage.folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static const char *list_diagnostics(struct diagnostics *diagnostics)
{
	words[0] = '\0';
	for (size_t i = 0; i < diagnostics->listed; i++)
		text_append(words, sizeof(words), "%s:%u: %s\n",
			    basename(diagnostics->list[i].file), diagnostics->list[i].line,
			    diagnostics->list[i].text);
	diagnostics_free(diagnostics);
	return words;
}

static struct config *parse(const char *ini)
{
	const struct config_source source = {
		.path = "test.ini",
		.text = scratch_text("%s%s", ini, strstr(ini, "fps") ? "" : PACE),
		.check_exit_scene = play_check_exit_scene};
	struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);

	assert_string_equal(list_diagnostics(&diagnostics), "");
	return config;
}

static void start(struct config *config)
{
	close_show();
	stage.now = 7 * SECOND + 123;
	stage.show = show_new(config, OFFLOAD_NEVER, stage.now);
	assert_non_null(stage.show);
	play_startup(&stage.show->stack, stage.now);
	show_render(stage.show, stage.now);
}

void stage_open(const char *ini)
{
	start(parse(ini));
}

void stage_reload(const char *ini)
{
	int map[MAX_DEVICES];

	assert_int_equal(show_reconfigure(stage.show, parse(ini), map, stage.now), 0);
	show_render(stage.show, stage.now);
}

const char *stage_open_file(const char *bytes, size_t length)
{
	char path[sizeof(stage.folder) + 16];
	struct diagnostics diagnostics = {0};

	snprintf(path, sizeof(path), "%s/ledd.ini", stage.folder);

	FILE *file = fopen(path, "we");

	assert_non_null(file);
	assert_int_equal(fwrite(bytes, 1, length, file), length);
	assert_int_equal(fclose(file), 0);

	struct config *config = config_load(
		&(struct config_source){.path = path, .check_exit_scene = play_check_exit_scene},
		&diagnostics);

	assert_int_equal(config == NULL, diagnostics.count > 0);
	if (config)
		start(config);
	return list_diagnostics(&diagnostics);
}

const char *stage_try_as(struct session *session, const char *line)
{
	static struct answer answer;
	char *copy = strdup(line);

	request_run(stage.show, session, copy, stage.now, &answer);
	free(copy);
	json_decref(answer.data);
	if (answer.result == 0)
		return "";
	assert_int_equal(answer.result, -EINVAL);
	return answer.error.text;
}

const char *stage_try(const char *line)
{
	return stage_try_as(&stage.session, line);
}

unsigned stage_pass(uint64_t duration)
{
	const uint64_t until = stage.now + duration;
	unsigned ticks = 0;

	for (uint64_t due = 0; (due = show_next_tick(stage.show)) <= until; ticks++) {
		stage.now = due > stage.now ? due : stage.now;
		show_tick(stage.show, stage.now);
	}
	stage.now = until;
	return ticks;
}

static struct target resolve(const char *text)
{
	struct target target = {0};
	struct error error;

	if (target_parse(stage.show->config, NO_DEVICE, text, &target, &error) < 0)
		assert_string_equal(error.text, "");
	return target;
}

static const char *list_values(const char *text, const uint16_t *levels)
{
	struct target target = resolve(text);
	char value[12];

	words[0] = '\0';
	for (size_t i = 0; i < target.count; i++) {
		pixel_format(&target.pixels[i], pixel_read(&target.pixels[i], levels), value);
		text_append(words, sizeof(words), "%s%s", i ? " " : "", value);
	}
	target_free(&target);
	return words;
}

const char *stage_shown(const char *target)
{
	return list_values(target, stage.show->stack.canvas.levels);
}

const char *stage_asked(const char *target)
{
	return list_values(target, canvas_asked(&stage.show->stack, stage.now));
}

unsigned stage_level(const char *target)
{
	struct target pixels = resolve(target);
	const unsigned level = pixel_read(pixels.pixels, stage.show->stack.canvas.levels).level[0];

	target_free(&pixels);
	return level;
}

const char *stage_layers(void)
{
	words[0] = '\0';
	for (size_t i = stage.show->stack.count; i-- > 0;)
		if (!stack_at(&stage.show->stack, i)->fade.ending)
			text_append(words, sizeof(words), "%s%s", words[0] ? " " : "",
				    stack_at(&stage.show->stack, i)->name);
	return words;
}

const char *stage_find(const char *text, const char *part)
{
	return strstr(text, part) ? part : text;
}
