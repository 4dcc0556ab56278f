/* Sorts a command's words into its own keys and the rest. */
#include <stdlib.h>

#include "cli/command_table.h"
#include "util/text.h"

static bool starts_key(char *const *words)
{
	return is_key_value(words[0]) || (words[1] && words[1][0] == '=');
}

static bool is_own(const struct command *command, const char *name)
{
	for (const char *const *key = command->keys; *key; key++)
		if (same_word(*key, name) || same_word(*key, ANY_KEY))
			return true;
	return false;
}

/* Joins "a = 1", and with `runs_on` a value of several words such as "2 s". Moves past them. */
static char *join_key(char ***words, bool runs_on)
{
	char *key = strdup(*(*words)++);

	for (char *longer = NULL; key && **words; key = longer) {
		const char *sign = strchr(key, '=');
		const bool has_value = sign && sign[1];

		if (sign && (starts_key(*words) || (has_value && !runs_on)))
			break;
		if (asprintf(&longer, "%s%s%s", key, has_value ? " " : "", *(*words)++) < 0)
			longer = NULL;
		free(key);
	}
	return key;
}

static int take_key(const struct command *command, struct app *app, const char *name, char ***words)
{
	struct own_key *key = &app->keys[app->key_count];
	/* Only a request's keys may have several words: max=4 would take a stray one for a unit. */
	const bool runs_on = command->syntax.operands != OPERANDS_NAMES &&
			     app->count > command->syntax.least &&
			     request_key_find("", UINT64_MAX, NULL, name, NO_MESSAGE) >= 0;

	if (app->key_count == MAX_OWN_KEYS)
		return refuse(&app->error, "there are more than %d keys", MAX_OWN_KEYS);
	if (app_key(app, name))
		return refuse(&app->error, "%s= is given twice", name);
	key->word = join_key(words, runs_on);
	if (!key->word)
		return out_of_memory(&app->error);
	text_copy(key->name, sizeof(key->name), name);
	app->key_count++;
	return *app_key(app, name) ? 0 : refuse(&app->error, "%s needs a value", name);
}

static int take_keys(const struct command *command, struct app *app)
{
	/* A file's name may have a '=', and sacn's TARGET=UNIVERSE has. */
	const bool keeps_others =
		command->syntax.operands == OPERANDS_NAMES || command->run == command_sacn;
	char text[sizeof(app->keys->name)];

	app->count = 1;
	for (char **words = app->words + 1; *words;) {
		snprintf(text, sizeof(text), "%.*s", (int)strcspn(*words, "="), *words);

		const char *name = starts_key(words) ? text_trim(text) : "";

		if (*name && is_own(command, name)) {
			const int result = take_key(command, app, name, &words);

			if (result < 0)
				return result;
			continue;
		}
		/* The request would refuse it too, but could not suggest the command's own keys. */
		if (*name && command->keys[0] && !keeps_others &&
		    request_key_find(command->name, command->syntax.keys, command->keys, name,
				     &app->error) < 0)
			return -EINVAL;
		app->words[app->count++] = *words++;
	}
	app->words[app->count] = NULL;
	return 0;
}

static int check_and_run(const struct command *command, struct app *app)
{
	const struct reader reader = {
		.verb = command->name, .usage = command->help.usage, .error = &app->error};
	int result = take_keys(command, app);

	if (result < 0)
		return result;
	if (arguments_check_count(&reader, &command->syntax, app->count - 1) < 0)
		return -EINVAL;
	result = app_connect(app, command->need);
	return result < 0 ? result : command->run(app);
}

int command_run(const struct command *command, struct app *app)
{
	const int result = check_and_run(command, app);

	while (app->key_count > 0)
		free(app->keys[--app->key_count].word);
	return result;
}
