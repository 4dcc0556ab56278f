/* `check`: every fault of a configuration, and what would run each scene. It touches no bus. */
#include "cli/backend/connect.h"
#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "config/bus_load.h"
#include "config/currents.h"
#include "config/mqtt.h"
#include "config/survey.h"
#include "config/warnings.h"
#include "protocol/describe.h"
#include "protocol/request.h"
#include "util/document.h"

static void judge_scene(json_t **scenes, const struct config *config, const char *name)
{
	const struct play play = {.scene = name, .selected = NO_DEVICE};
	struct layer *layer = NULL;
	struct error why;

	if (play_build(config, LAYER_SCENE, &play, &layer, &why) < 0)
		return;

	const bool moves = layer_moves(layer);
	json_t *scene = json_pack("{ss}", "name", name);

	document_merge(&scene,
		       describe_engine(moves, moves && offload_judge(config, layer, &why) < 0
						      ? why.text
						      : NULL));
	layer_free(layer);
	document_append(scenes, scene);
}

/* Those without a light to play on are left out. */
static json_t *judge_scenes(const struct config *config, bool shipped_too)
{
	json_t *scenes = json_array();

	for (size_t i = 0; config && i < config->scene_count; i++)
		if (shipped_too || !config->scenes[i]->shipped)
			judge_scene(&scenes, config, config->scenes[i]->name);
	return scenes;
}

static void print_scenes(const json_t *scenes)
{
	for (size_t i = 0; i < json_array_size(scenes); i++) {
		printf("scene %s", text_at(json_array_get(scenes, i), "name"));
		print_engine(": ", json_array_get(scenes, i));
		putchar('\n');
	}
}

static void print_choices(json_t *choices)
{
	const char *name = NULL;
	const json_t *choice = NULL;

	json_object_foreach(choices, name, choice)
		printf("monitor %s: reads %s\n", name, json_string_value(choice));
}

int command_check(struct app *app)
{
	if (app->count < 2)
		app_adopt_ledd_files(app);

	struct config_source source = {.path = app->options.config,
				       .simulate = app->options.simulate,
				       .check_exit_scene = play_check_exit_scene,
				       .check_request = request_check_action};
	struct diagnostics warnings = {0};
	struct diagnostics diagnostics = {0};

	if (app->count > 1)
		source.path = app->words[1];
	if (!source.path)
		source.path = DEFAULT_CONFIG;

	struct config *config = config_load(&source, &diagnostics);
	json_t *scenes = judge_scenes(config, app->options.all || app->options.json);
	json_t *choices = json_object();

	if (config) {
		survey_warn(config, "", &warnings, &choices);
		warnings_collect(config, &warnings);
		bus_load_check(config, &warnings);
		currents_check(config, &warnings);
		mqtt_settings_check(&config->sections, &warnings);
	}
	config_free(config);
	print_diagnostics(&warnings);
	diagnostics_free(&warnings);
	if (app->options.json) {
		json_t *verdict = describe_diagnostics(&diagnostics);

		document_set(&verdict, "scenes", json_incref(scenes));
		document_set(&verdict, "monitors", json_incref(choices));
		print_json(verdict);
	} else {
		print_scenes(scenes);
		print_choices(choices);
		print_diagnostics(&diagnostics);
	}
	json_decref(scenes);
	json_decref(choices);

	const int result = diagnostics.count ? refuse(&app->error, "%s", "") : 0;

	diagnostics_free(&diagnostics);
	return result;
}
