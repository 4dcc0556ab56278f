#include "cli/commands/held_scene.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/common/backend.h"
#include "cli/common/print.h"
#include "scene/effects.h"
#include "scene/keys.h"
#include "util/clock.h"
#include "util/key_value.h"
#include "util/text.h"

#define FIRST_KEY 2

static size_t index_of_key(const struct held_scene *scene, const char *name)
{
	char key[16];
	size_t i = FIRST_KEY;

	for (; i < scene->end; i++)
		if (key_value_read(scene->app->words[i], key, sizeof(key), NULL) &&
		    same_word(key, name))
			break;
	return i;
}

const char *held_scene_find_key(const struct held_scene *scene, const char *name)
{
	const size_t index = index_of_key(scene, name);

	return index < scene->end ? strchr(scene->app->words[index], '=') + 1 : NULL;
}

char *held_scene_line_on_target(const struct held_scene *scene, const char *start)
{
	struct app target = *scene->app;
	const size_t first = index_of_key(scene, "target");

	/* The value may be several words, as in target=ring 1-3. */
	target.count = first < scene->end ? first + 1 : first;
	while (target.count < scene->end && !is_key_value(target.words[target.count]))
		target.count++;
	return app_line(&target, start, first);
}

int held_scene_take_key(struct held_scene *scene, const char *name, const char **value)
{
	char **words = scene->app->words;
	const size_t index = index_of_key(scene, name);

	if (index == scene->end)
		return 0;
	*value = held_scene_find_key(scene, name);
	scene->end--;
	memmove(&words[index], &words[index + 1], (scene->end - index) * sizeof(*words));
	if (held_scene_find_key(scene, name))
		return refuse(&scene->app->error, "%s is given twice", name);
	return **value ? 0 : refuse(&scene->app->error, "%s needs a value", name);
}

int held_scene_init(struct held_scene *scene, struct app *app, size_t end,
		    const char *const *own_keys)
{
	char key[48];

	*scene = (struct held_scene){.app = app, .end = end};
	for (size_t i = 1; i < end; i++)
		words_tidy(app->words[i]);
	if (end < FIRST_KEY || !*app->words[1] || is_key_value(app->words[1]))
		return refuse(&app->error, "the scene is missing; it comes right after '%s'",
			      app->words[0]);
	if (held_scene_find_key(scene, "until"))
		return refuse(&app->error, "%s takes no until: its scene always ends with it",
			      app->words[0]);
	/* The request would refuse these too, but it cannot suggest the command's own keys. */
	for (size_t i = FIRST_KEY; i < end; i++)
		if (key_value_read(app->words[i], key, sizeof(key), NULL) &&
		    scene_key_check_in_command(key, own_keys, &app->error) < 0)
			return -EINVAL;
	/* The clock tells apart two runs in containers, whose process IDs may be the same. */
	if (!held_scene_find_key(scene, "layer"))
		snprintf(scene->layer, sizeof(scene->layer), "%.8s-%d-%04x", app->words[0],
			 (int)getpid(), (unsigned)(clock_now() & 0xffff));
	return 0;
}

/* Returns the request that plays the scene, for the caller to free, or NULL. */
static char *make_request(const struct held_scene *scene, const char *verb, const char *more)
{
	struct app shortened = *scene->app;
	char *line = NULL;

	shortened.count = scene->end;

	char *start = app_line(&shortened, verb, 1);

	if (start && asprintf(&line, "%s until=disconnect %s%s %s", start,
			      scene->layer[0] ? "layer=" : "", scene->layer, more) < 0)
		line = NULL;
	free(start);
	return line;
}

static int refuse_effect(struct app *app, const struct effect *unsuited)
{
	const struct effect *effect = NULL;
	char names[128] = "";

	for (size_t i = 0; (effect = effect_at(i)); i++)
		if (effect->keys & KEY_BIT(KEY_VALUE))
			text_append(names, sizeof(names), "%s%s", *names ? ", " : "", effect->name);
	return refuse(&app->error, "the effect %s shows no value; these do: %s", unsuited->name,
		      names);
}

int held_scene_check(const struct held_scene *scene, bool needs_value)
{
	struct app *app = scene->app;
	char *line = make_request(scene, "check play", needs_value ? "value=0%" : "");
	json_t *data = NULL;
	int result = line ? app->backend->request(app, line, &data) : out_of_memory(&app->error);
	const struct effect *effect = effect_find(text_at(data, "effect"));

	if (needs_value && effect && !(effect->keys & KEY_BIT(KEY_VALUE)))
		result = refuse_effect(app, effect);
	else
		print_advice(data, "ledctl: warning: ");
	json_decref(data);
	free(line);
	return result;
}

int held_scene_show(const struct held_scene *scene, const char *more)
{
	struct app *app = scene->app;
	char *line = make_request(scene, "play", more);
	const int result = line ? app->backend->hold(app, line) : out_of_memory(&app->error);

	free(line);
	return result;
}

int held_scene_end(const struct held_scene *scene)
{
	return scene->app->backend->end_hold(scene->app, scene->layer[0] ? scene->layer : NULL);
}

void held_scene_warn(struct held_scene *scene, int result)
{
	if (result >= 0 || scene->has_warned)
		return;
	scene->has_warned = true;
	fprintf(stderr, "ledctl: warning: %s\n", scene->app->error.text);
}
