#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/command_table.h"
#include "cli/common/backend.h"
#include "cli/common/signals.h"
#include "scene/keys.h"
#include "util/descriptor.h"
#include "util/text.h"

enum {
	OPTION_SIM = 256,
	OPTION_JSON,
	OPTION_TRACE,
	OPTION_ALL,
	OPTION_ANIMATE,
	OPTION_LISTEN,
	OPTION_END
};

static const struct option long_options[] = {
	{"device", required_argument, NULL, 'd'},
	{"config", required_argument, NULL, 'c'},
	{"socket", required_argument, NULL, 's'},
	{"output", required_argument, NULL, 'o'},
	{"animate", required_argument, NULL, OPTION_ANIMATE},
	{"listen", required_argument, NULL, OPTION_LISTEN},
	{"sim", no_argument, NULL, OPTION_SIM},
	{"json", no_argument, NULL, OPTION_JSON},
	{"trace", no_argument, NULL, OPTION_TRACE},
	{"all", no_argument, NULL, OPTION_ALL},
	{"yes", no_argument, NULL, 'y'},
	{"help", no_argument, NULL, 'h'},
	{"version", no_argument, NULL, 'V'},
	{0},
};

/* Whether it is a scene's key, or one that the command's help shows with its '='. */
static bool is_key(const struct app *app, const char *name)
{
	struct command command;
	char shown[32];

	snprintf(shown, sizeof(shown), "%.24s=", name);
	return scene_key_find(name) >= 0 ||
	       (app->count && command_find(app->words[0], &command, NO_MESSAGE) == 0 &&
		(strstr(command.help.usage, shown) || strstr(command.help.details, shown)));
}

/* `next` is the argument after the option, or NULL. */
static int refuse_option(struct app *app, const char *option, const char *next)
{
	char name[24] = "";
	const char *equals = strchr(option, '=');
	const char *value = equals ? equals + 1 : next;

	snprintf(name, sizeof(name), "%.*s", (int)strcspn(option + 2, "="), option + 2);
	if (option[1] != '-' || strlen(name) < 2 || !is_key(app, name))
		return refuse(&app->error, "there is no option %.40s; see 'ledctl --help'", option);
	return refuse(&app->error, "there is no option --%s; did you mean %s=%.40s?", name, name,
		      value ? value : "VALUE");
}

/*
 * Sets `given` at each option's code to its value, or to "" if it takes none. Options may stand
 * anywhere, and "-10%" is a word.
 */
static int read_arguments(struct app *app, int argc, char **argv, const char **given)
{
	bool only_words = false;

	while (optind < argc) {
		const char *argument = argv[optind];

		/* `during` has to know where its command begins. */
		if (app->count > 0 && same_word(app->words[0], "during") &&
		    strcmp(argument, "--") == 0) {
			app->program.arguments = &argv[optind + 1];
			return 0;
		}
		if (only_words || argument[0] != '-' || !argument[1] || is_digit(argument[1])) {
			app->words[app->count++] = argv[optind++];
			continue;
		}

		const int option = getopt_long(argc, argv, "+:d:c:s:o:yhV", long_options, NULL);

		if (option == ':')
			return refuse(&app->error, "%.40s needs a value", argument);
		if (option == '?')
			return refuse_option(app, argument, optind < argc ? argv[optind] : NULL);
		if (option == OPTION_LISTEN && given[option])
			return refuse(&app->error, "--listen is given twice");
		only_words = option == -1;
		if (!only_words)
			given[option] = optarg ? optarg : "";
	}
	return 0;
}

static const char *given_or_default(const char *given, const char *variable)
{
	const char *value = getenv(variable);

	return !given && value && *value ? value : given;
}

/* No shell expands the ~ in --config=~/x.ini, nor in a line that is being completed. */
static const char *expand_home(const char *path, char expanded[PATH_MAX])
{
	const char *home = getenv("HOME");

	if (!path || !home || !text_after(path, "~/") || access("~", F_OK) == 0)
		return path;
	return snprintf(expanded, PATH_MAX, "%s%s", home, path + 1) < PATH_MAX ? expanded : path;
}

static struct options gather_options(const char *const *given)
{
	static char paths[3][PATH_MAX];

	return (struct options){
		.device = given_or_default(given['d'], "LEDCTL_DEVICE"),
		.config = expand_home(given_or_default(given['c'], "LEDCTL_CONFIG"), paths[0]),
		.socket = expand_home(given_or_default(given['s'], "LEDCTL_SOCKET"), paths[1]),
		.output = expand_home(given['o'], paths[2]),
		.animate = given[OPTION_ANIMATE],
		.listen = given[OPTION_LISTEN],
		.insist_on_ledd = given['s'],
		.simulate = given[OPTION_SIM],
		.json = given[OPTION_JSON],
		.trace = given[OPTION_TRACE],
		.all = given[OPTION_ALL],
		.yes = given['y'],
	};
}

static void warn_if_unused(const struct command *command, bool is_given, const char *name)
{
	char shown[16];

	snprintf(shown, sizeof(shown), "[%s", name);
	if (is_given && !strstr(command->help.usage, name) && !strstr(command->help.details, shown))
		fprintf(stderr, "ledctl: warning: %s does not use %s\n", command->name, name);
}

/* --json, --trace, --sim, -c and -s are left alone, since a script may pass them to everything. */
static void warn_of_unused_options(const struct command *command, const char *const *given)
{
	warn_if_unused(command, given['o'], "-o");
	warn_if_unused(command, given[OPTION_ANIMATE], "--animate");
	warn_if_unused(command, given['y'], "--yes");
	warn_if_unused(command, given[OPTION_ALL], "--all");
	if (command->run == command_check || command->run == command_chips ||
	    command->run == command_detect)
		warn_if_unused(command, given['d'], "-d");
}

static int dispatch(struct app *app, const char *const *given)
{
	const size_t first = app->count > 0 && same_word(app->words[0], "help");
	const bool wants_help = first || given['h'];
	struct command command;

	if (given['V']) {
		printf("ledctl %s\n", chipctl_version());
		return 0;
	}
	if (app->count == first) {
		print_help(wants_help ? stdout : stderr);
		return wants_help ? 0 : refuse(&app->error, "%s", "");
	}
	if (wants_help)
		return print_help_on(app->words[first], app->words[first + 1], &app->error);
	if (command_find(app->words[0], &command, &app->error) < 0)
		return -EINVAL;
	if (given[OPTION_LISTEN] && command.run != command_sacn)
		return refuse(&app->error, "--listen goes with sacn only");
	warn_of_unused_options(&command, given);

	const int result = command_run(&command, app);

	if (result < 0)
		return result;
	return document_any_abandoned() ? fail(&app->error, ENOMEM, DOCUMENT_FAILURE) : 0;
}

static int run(struct app *app, int argc, char **argv)
{
	const char *given[OPTION_END] = {0};

	if (descriptor_reserve_stdio() < 0)
		return fail(&app->error, EMFILE, "cannot open any file");
	/* The shells' completion passes the line as typed, with the word to complete last. */
	app->is_completing = argc > 2 && strcmp(argv[1], "--complete") == 0;
	optind += app->is_completing;

	const int result = read_arguments(app, argc - app->is_completing, argv, given);

	app->options = gather_options(given);
	if (!app->is_completing)
		return result < 0 ? result : dispatch(app, given);
	complete(app, long_options, argv[argc - 2], argv[argc - 1]);
	return 0;
}

/* Prints a failure, and returns the exit status, unless a signal has to end the program. */
static int conclude(const struct app *app, int result)
{
	fflush(stdout);
	if (result < 0 && app->error.text[0])
		fprintf(stderr, "ledctl: %s\n", app->error.text);
	signals_pass_on_interrupt();
	if (app->program.signal)
		signals_end_by(app->program.signal);
	if (app->program.has_ended)
		return app->program.status;
	return result == 0 && app->found_fault ? STATUS_FAULT_FOUND : (int)status_of(result);
}

int main(int argc, char **argv)
{
	struct app app = {.words = calloc((size_t)argc + 1, sizeof(char *))};
	int result = app.words ? run(&app, argc, argv) : out_of_memory(&app.error);

	if (app.backend)
		result = app.backend->close(&app, result);
	free(app.words);
	return conclude(&app, result < 0 ? result : output_flush(&app));
}
