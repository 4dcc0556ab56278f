#include <getopt.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/command_table.h"
#include "cli/common/backend.h"
#include "cli/common/signals.h"
#include "cli/complete.h"
#include "cli/sacn/bridge.h"
#include "cli/scene_help.h"
#include "scene/keys.h"
#include "util/descriptor.h"
#include "util/document.h"
#include "util/key_value.h"
#include "util/text.h"

enum {
	OPTION_SIM = 256,
	OPTION_JSON,
	OPTION_TRACE,
	OPTION_ALL,
	OPTION_ANIMATE,
	OPTION_LISTEN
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

static bool take_option(struct options *options, int option)
{
	options->device = option == 'd' ? optarg : options->device;
	options->config = option == 'c' ? optarg : options->config;
	options->socket = option == 's' ? optarg : options->socket;
	options->output = option == 'o' ? optarg : options->output;
	options->animate = option == OPTION_ANIMATE ? optarg : options->animate;
	options->listen = option == OPTION_LISTEN ? optarg : options->listen;
	options->listen_count += option == OPTION_LISTEN;
	options->insist_on_ledd |= option == 's';
	options->simulate |= option == OPTION_SIM;
	options->json |= option == OPTION_JSON;
	options->trace |= option == OPTION_TRACE;
	options->all |= option == OPTION_ALL;
	options->yes |= option == 'y';
	options->help |= option == 'h';
	options->version |= option == 'V';
	return option != '?' && option != ':';
}

/* Whether it is a scene's key, or one that the command's help shows with its '='. */
static bool is_key(const struct app *app, const char *name)
{
	struct error unused;
	struct command command;
	char shown[32];

	snprintf(shown, sizeof(shown), "%.24s=", name);
	return scene_key_find(name, &unused) >= 0 ||
	       (app->count && command_find(app->words[0], &command, &unused) == 0 &&
		(strstr(command.help.usage, shown) || strstr(command.help.details, shown)));
}

/* `next` is the argument after the option, or NULL. */
static int refuse_option(struct app *app, const char *option, const char *next)
{
	char name[24] = "";
	const char *value = key_value_read(option + 2, name, sizeof(name), NULL);

	if (!value)
		text_copy(name, sizeof(name), option + 2);
	if (option[1] != '-' || strlen(name) < 2 || !is_key(app, name))
		return refuse(&app->error, "there is no option %.40s; see 'ledctl --help'", option);
	return refuse(&app->error, "there is no option --%s; did you mean %s=%.40s?", name, name,
		      value  ? value
		      : next ? next
			     : "VALUE");
}

/* Options may stand anywhere, and "-10%" is a word. */
static int read_arguments(struct app *app, int argc, char **argv)
{
	bool only_words = false;

	while (optind < argc) {
		const char *argument = argv[optind];

		/* `during` has to know where its command begins. */
		only_words |= app->count > 0 && same_word(app->words[0], "during") &&
			      strcmp(argument, "--") == 0;
		if (only_words || argument[0] != '-' || !argument[1] || is_digit(argument[1])) {
			app->words[app->count++] = argv[optind++];
			continue;
		}

		const int option = getopt_long(argc, argv, "+:d:c:s:o:yhV", long_options, NULL);

		only_words = option == -1;
		if (!take_option(&app->options, option))
			return option == ':' ? refuse(&app->error, "%.40s needs a value", argument)
					     : refuse_option(app, argument,
							     optind < argc ? argv[optind] : NULL);
	}
	return 0;
}

static void take_default(const char **option, const char *variable)
{
	const char *value = getenv(variable);

	if (!*option && value && *value)
		*option = value;
}

/* No shell expands the ~ in --config=~/x.ini, nor in a line that is being completed. */
static void expand_home(const char **option, char path[PATH_MAX])
{
	const char *home = getenv("HOME");

	if (*option && home && strncmp(*option, "~/", 2) == 0 && access("~", F_OK) != 0 &&
	    snprintf(path, PATH_MAX, "%s%s", home, *option + 1) < PATH_MAX)
		*option = path;
}

static void warn_unless(bool is_used, const char *command, const char *option, const char *users)
{
	if (!is_used)
		fprintf(stderr, "ledctl: warning: %s does not use %s, which %s\n", command, option,
			users);
}

/* --json, --trace, --sim, -c and -s are left alone, since a script may pass them to everything. */
static void warn_of_unused_options(const struct app *app, const char *name)
{
	const struct options *options = &app->options;
	const char *verb = app->count > 1 ? app->words[1] : "";
	const bool converts = same_word(verb, "assemble") || same_word(verb, "disassemble") ||
			      same_word(verb, "read");

	if (options->output)
		warn_unless(same_word(name, "render") || (same_word(name, "asp") && converts), name,
			    "-o", "is for render, and asp assemble, disassemble and read");
	if (options->animate)
		warn_unless(same_word(name, "render"), name, "--animate", "is for render");
	if (options->yes)
		warn_unless(same_word(name, "detect"), name, "--yes", "is for detect");
	if (options->all)
		warn_unless(same_word(name, "check") || same_word(name, "detect") ||
				    (same_word(name, "reg") && same_word(verb, "dump")),
			    name, "--all",
			    "is for check, detect and reg dump; the target is written all");
	if (options->device && options->device != getenv("LEDCTL_DEVICE"))
		warn_unless(!same_word(name, "check") && !same_word(name, "chips") &&
				    !same_word(name, "detect"),
			    name, "-d", "chooses the device of other commands");
}

static int dispatch(struct app *app)
{
	struct options *options = &app->options;
	const size_t first = app->count > 0 && same_word(app->words[0], "help");

	options->help |= first;
	if (options->version) {
		printf("ledctl %s\n", chipctl_version());
		return 0;
	}
	if (app->count == first) {
		print_help(options->help ? stdout : stderr);
		return options->help ? 0 : refuse(&app->error, "%s", "");
	}

	struct command found;
	const struct command *command =
		command_find(app->words[first], &found, &app->error) == 0 ? &found : NULL;
	const struct effect *effect = effect_find(app->words[first]);

	if (!command && effect && options->help) {
		scene_help_print_effect(effect);
		return 0;
	}
	if (!command && effect)
		return refuse(&app->error,
			      "%s is an effect and not a command; did you mean 'ledctl play %s'?",
			      effect->name, effect->name);
	if (!command)
		return -EINVAL;
	if (options->help) {
		print_command_help(command, app->count > first + 1 ? app->words[first + 1] : NULL);
		return 0;
	}
	if (app->count - 1 < command->syntax.least || app->count - 1 > command->syntax.most)
		return refuse(&app->error, "%s; the form is: ledctl %s %s",
			      app->count - 1 < command->syntax.least ? "something is missing"
								     : "there are too many words",
			      command->name, command->help.usage);
	if (options->listen && command->run != command_sacn)
		return refuse(&app->error, "--listen goes with sacn only");
	if (options->listen_count > 1)
		return refuse(&app->error, "--listen is given twice");

	warn_of_unused_options(app, command->name);
	return command->run(app);
}

static int run(struct app *app, int argc, char **argv)
{
	static char paths[3][PATH_MAX];
	/* The shells' completion passes the line as typed, with the word to complete last. */
	const bool completing = argc > 2 && strcmp(argv[1], "--complete") == 0;

	app->is_completing = completing;
	optind += completing;

	const int result = read_arguments(app, argc - completing, argv);

	take_default(&app->options.device, "LEDCTL_DEVICE");
	take_default(&app->options.config, "LEDCTL_CONFIG");
	take_default(&app->options.socket, "LEDCTL_SOCKET");
	expand_home(&app->options.config, paths[0]);
	expand_home(&app->options.socket, paths[1]);
	expand_home(&app->options.output, paths[2]);
	if (!completing)
		return result < 0 ? result : dispatch(app);
	complete(app, long_options, argv[argc - 2], argv[argc - 1]);
	return 0;
}

static int finish_output(struct app *app, int result)
{
	const int code = fflush(stdout) == 0 ? 0 : errno;

	if (result < 0 || !ferror(stdout))
		return result;
	if (code)
		return fail(&app->error, EIO, "cannot write the output: %s", strerror(code));

	/* The cause of an earlier failure is lost, but a pipe still shows that it is closed. */
	struct pollfd output = {STDOUT_FILENO, POLLOUT, 0};
	const bool is_closed = poll(&output, 1, 0) > 0 && (output.revents & (POLLERR | POLLHUP));

	return fail(&app->error, EIO, "cannot write the output%s",
		    is_closed ? ": its reader has gone" : "");
}

int main(int argc, char **argv)
{
	struct app app = {.words = calloc((size_t)argc + 1, sizeof(char *))};
	int result = app.words ? 0 : out_of_memory(&app.error);

	if (descriptor_reserve_stdio() < 0)
		result = fail(&app.error, EMFILE, "cannot open any file");
	if (result == 0)
		result = run(&app, argc, argv);
	if (result == 0 && document_any_abandoned())
		result = fail(&app.error, ENOMEM, DOCUMENT_FAILURE);
	if (app.backend)
		result = app.backend->close(&app, result);
	free(app.words);
	result = finish_output(&app, result);
	if (result < 0 && app.error.text[0])
		fprintf(stderr, "ledctl: %s\n", app.error.text);
	signals_pass_on_interrupt();
	if (app.program.signal)
		signals_end_by(app.program.signal);
	if (app.program.has_ended)
		return app.program.status;
	return result == 0 && app.found_fault ? STATUS_FAULT_FOUND : (int)status_of(result);
}
