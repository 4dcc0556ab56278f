/* Completion for the shells. */
#include <string.h>

#include "cli/command_table.h"
#include "util/text.h"

struct completion {
	struct app *app;
	const char *typed;
	const char *key; /* such as "success=", if `typed` is what follows that; else empty */
};

static void offer(const struct completion *completion, const char *word, const char *ending)
{
	char whole[256];

	snprintf(whole, sizeof(whole), "%s%s", word, ending);
	if (*word && text_after(whole, completion->typed))
		printf("%s%s\n", completion->key, whole);
}

static void offer_words(const struct completion *completion, const char *words)
{
	char word[32];

	for (int length = 0; sscanf(words, "%31s%n", word, &length) == 1; words += length)
		offer(completion, word, "");
}

/* Offers the names in one table of `list`, and for a layer that of its scene too. */
static void offer_listed(const struct completion *completion, const char *table)
{
	struct app *app = completion->app;
	json_auto_t *list = NULL;

	if (app_connect(app, NEEDS_BACKEND) == 0)
		app->backend->request(app, "list", &list);
	for_each_at (row, list, table) {
		const char *name = text_at(row, "name");

		/* A device that only -d describes is listed as CHIP@BUS. */
		if (strcmp(table, "devices") != 0 || !strchr(name, '@'))
			offer(completion, name, "");
		if (strcmp(table, "layers") == 0 && strcmp(text_at(row, "scene"), name) != 0)
			offer(completion, text_at(row, "scene"), "");
	}
}

static void offer_devices(const struct completion *completion)
{
	for (unsigned i = 0; chipctl_chip_name(i); i++)
		offer(completion, chipctl_chip_name(i), "@");
	offer_listed(completion, "devices");
}

static void offer_targets(const struct completion *completion)
{
	offer_words(completion, "all rgb");
	offer_listed(completion, "lights");
	offer_listed(completion, "devices");
}

static void offer_colors(const struct completion *completion)
{
	offer_words(completion, "on off");
	for (const struct color_name *color = color_names; color->name; color++)
		offer(completion, color->name, "");
}

static void offer_registers(const struct completion *completion)
{
	struct chipctl_register_info info;
	char field[32];

	for (unsigned i = 0; chipctl_register_at(completion->app->device, i, &info); i++) {
		offer(completion, info.name, "");
		for (size_t j = 0;
		     strchr(completion->typed, '.') && info.fields && info.fields[j].name; j++) {
			snprintf(field, sizeof(field), ".%s", info.fields[j].name);
			offer(completion, info.name, field);
		}
	}
}

static void offer_settings(const struct completion *completion)
{
	for (unsigned i = 0; chipctl_setting_key(completion->app->device, i); i++)
		offer(completion, chipctl_setting_key(completion->app->device, i), "=");
}

/* Offers the values of a key that is being typed, if they are scenes, colours or targets. */
static void offer_values(const struct completion *completion)
{
	const char *value = strchr(completion->typed, '=') + 1;
	char key[16];
	const struct completion of_value = {completion->app, value, key};

	snprintf(key, sizeof(key), "%.*s", (int)(value - completion->typed), completion->typed);
	if (same_word(key, "scene=") || same_word(key, "success=") || same_word(key, "failure="))
		offer_listed(&of_value, "scenes");
	else if (same_word(key, "color="))
		offer_colors(&of_value);
	else if (same_word(key, "target="))
		offer_targets(&of_value);
}

static void offer_keys(const struct completion *completion, const struct command *command)
{
	const uint64_t keys = command->syntax.keys;
	/* The keys that a request has beside a scene's, such as `until`, are for ledd's clients. */
	const int end = keys & KEY_BIT(KEY_EFFECT) ? KEY_COUNT : REQUEST_KEY_END;

	for (const char *const *key = command->keys; *key; key++)
		if (request_key_find("", keys, NULL, *key, &completion->app->error) < 0)
			offer(completion, *key, "=");
	for (int key = 0; key < end; key++)
		if (keys & KEY_BIT(key))
			offer(completion, request_key_name(key), "=");
}

static void offer_first(const struct completion *completion, const struct command *command)
{
	switch (command->syntax.operands) {
	case OPERANDS_TARGETS:
	case OPERANDS_PAIRS:
		offer_targets(completion);
		break;
	case OPERANDS_SCENE:
	case OPERANDS_SCENES:
		offer_listed(completion, "scenes");
		break;
	case OPERANDS_LAYER:
	case OPERANDS_LEVEL:
		offer_words(completion, "all");
		offer_listed(completion,
			     command->syntax.operands == OPERANDS_LAYER ? "layers" : "lights");
		break;
	default:
		offer_words(completion, command->words);
	}
}

static void offer_arguments(const struct completion *completion, const struct command *command)
{
	struct app *app = completion->app;
	const enum operands operands = command->syntax.operands;
	const bool is_list = operands == OPERANDS_TARGETS || operands == OPERANDS_SCENES;

	if (command->run == command_config) {
		if (app_connect(app, NEEDS_ONE_DEVICE) == 0)
			offer_settings(completion);
	} else if (command->run == command_reg && app->count == 2) {
		if (app_connect(app, NEEDS_ONE_DEVICE) == 0)
			offer_registers(completion);
	} else if (operands == OPERANDS_PAIRS && app->count == 2) {
		offer_colors(completion);
	} else if (is_key_value(completion->typed)) {
		offer_values(completion);
	} else {
		if (app->count == 1 || (is_list && !is_key_value(app->words[app->count - 1])))
			offer_first(completion, command);
		if (app->count > 1 || (command->syntax.least == 0 && operands != OPERANDS_LEVEL))
			offer_keys(completion, command);
	}
}

void complete(struct app *app, const struct option *options, const char *previous,
	      const char *typed)
{
	const struct completion completion = {app, typed, ""};
	struct command command;
	char name[32];

	/* What follows the -- of `during` belongs to another program. */
	if (app->program.arguments)
		return;
	if (strcmp(previous, "-d") == 0 || strcmp(previous, "--device") == 0) {
		offer_devices(&completion);
		return;
	}
	if (strcmp(previous, "--animate") == 0)
		offer_words(&completion, "ring row");
	/* Those options take a path or an address, which the shell knows better. */
	for (const struct option *option = options; option->name; option++)
		if (option->has_arg && previous[0] == '-' &&
		    (previous[1] == '-' ? strcmp(previous + 2, option->name) == 0
					: previous[1] == option->val && !previous[2]))
			return;

	if (typed[0] == '-') {
		for (const struct option *option = options; option->name; option++) {
			snprintf(name, sizeof(name), "--%s", option->name);
			offer(&completion, name, "");
		}
	} else if (app->count == 0 || same_word(app->words[0], "help")) {
		for (size_t i = 0; command_at(i, &command); i++)
			offer(&completion, command.name, "");
	} else if (command_find(app->words[0], &command, NO_MESSAGE) == 0) {
		offer_arguments(&completion, &command);
	}
}
