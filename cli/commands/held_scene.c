#include "cli/commands/held_scene.h"

#include <unistd.h>

#include "cli/common/backend.h"
#include "cli/common/print.h"
#include "scene/effects.h"
#include "scene/keys.h"
#include "util/clock.h"
#include "util/text.h"

int held_scene_init(struct app *app)
{
	if (!*app->words[1] || is_key_value(app->words[1]))
		return refuse(&app->error, "the scene is missing; it comes right after '%s'",
			      app->words[0]);
	/* The clock tells apart two runs in containers, whose process IDs may be the same. */
	if (!app_key(app, "layer"))
		snprintf(app->held.own_layer, sizeof(app->held.own_layer), "layer=%.8s-%d-%04x",
			 app->words[0], (int)getpid(), (unsigned)(clock_now() & 0xffff));
	return 0;
}

/* Returns the request that plays the scene, for the caller to free, or NULL. */
static char *make_request(const struct app *app, const char *verb, const char *value,
			  const char *fade)
{
	const char *layer =
		app_key(app, "layer") ? app_key_word(app, "layer") : app->held.own_layer;
	const char *target = app_key_word(app, "target");
	const char *const keys[] = {"until=disconnect", layer, target, value, fade, NULL};

	return line_of(verb, app->words + 1, keys);
}

static int refuse_effect(struct app *app, const struct effect *unsuited)
{
	char names[128] = "";

	for (const struct effect *effect = scene_effects; effect->name; effect++)
		if (effect->keys & KEY_BIT(KEY_VALUE))
			text_append(names, sizeof(names), "%s%s", *names ? ", " : "", effect->name);
	return refuse(&app->error, "the effect %s shows no value; these do: %s", unsuited->name,
		      names);
}

int held_scene_check(struct app *app, const char *value)
{
	json_auto_t *data = NULL;
	const int result = app_request(
		app, make_request(app, "check play", value, app_key_word(app, "fade")), &data);
	const struct effect *effect = effect_find(text_at(data, "effect"));

	if (*value && effect && !(effect->keys & KEY_BIT(KEY_VALUE)))
		return refuse_effect(app, effect);
	print_advice(data, "ledctl: warning: ");
	return result;
}

int held_scene_show(struct app *app, const char *value, const char *fade)
{
	CLEANUP(text_free) char *line = make_request(app, "play", value, fade);

	return line ? app->backend->hold(app, line) : out_of_memory(&app->error);
}

void held_scene_warn(struct app *app, int result)
{
	if (result >= 0 || app->held.has_warned)
		return;
	app->held.has_warned = true;
	fprintf(stderr, "ledctl: warning: %s\n", app->error.text);
}
