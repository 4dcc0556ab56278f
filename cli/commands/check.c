/* `check`: every fault of a configuration, and what would run each scene. It touches no bus. */
#include "cli/commands/commands.h"
#include "config/mqtt.h"
#include "config/survey.h"
#include "config/warnings.h"
#include "protocol/describe.h"

/* Scenes without a light to play on are left out. */
static json_t *judge_scenes(const struct config *config, bool shipped_too)
{
	json_t *scenes = json_array();

	for (size_t i = 0; config && i < config->scene_count; i++) {
		const struct play play = {.scene = config->scenes[i]->name, .selected = NO_DEVICE};
		struct layer *layer = NULL;
		struct error why;

		if ((config->scenes[i]->shipped && !shipped_too) ||
		    play_build(config, &play, &layer, &why) < 0)
			continue;

		const bool moves = layer_moves(layer);
		const bool needs_host = moves && offload_judge(config, layer, &why) < 0;
		json_t *scene = json_pack("{ss}", "name", play.scene);

		document_merge(&scene, describe_engine(moves, needs_host ? why.text : NULL));
		document_append(&scenes, scene);
		layer_free(layer);
	}
	return scenes;
}

static void print_verdict(const json_t *verdict)
{
	const char *name = NULL;
	const json_t *choice = NULL;

	for_each_at (scene, verdict, "scenes") {
		printf("scene %s", text_at(scene, "name"));
		print_engine(": ", scene);
		putchar('\n');
	}
	json_object_foreach(json_object_get(verdict, "monitors"), name, choice)
		printf("monitor %s: reads %s\n", name, json_string_value(choice));
}

int command_check(struct app *app)
{
	if (app->count > 1)
		app->options.config = app->words[1];
	app_adopt_ledd_files(app);

	const struct config_source source = {.path = app->options.config ? app->options.config
									 : DEFAULT_CONFIG,
					     .simulate = app->options.simulate,
					     .check_exit_scene = play_check_exit_scene,
					     .check_request = request_check_action};
	CLEANUP(diagnostics_free) struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);
	json_auto_t *verdict = describe_diagnostics(&diagnostics);
	json_t *choices = json_object();

	if (config) {
		survey_warn(config, "", &choices);
		warn_of_board(config);
		mqtt_settings_check(&config->sections);
		print_diagnostics(&config->sections.warnings);
	}
	document_set(&verdict, "scenes",
		     judge_scenes(config, app->options.all || app->options.json));
	document_set(&verdict, "monitors", choices);
	config_free(config);
	print_answer(app, verdict, print_verdict);
	if (!app->options.json)
		print_diagnostics(&diagnostics);
	return diagnostics.count ? refuse(&app->error, "%s", "") : 0;
}
