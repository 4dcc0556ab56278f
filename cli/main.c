#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/command_table.h"
#include "cli/common/backend.h"
#include "cli/common/signals.h"
#include "cli/sacn/bridge.h"
#include "scene/keys.h"
#include "util/descriptor.h"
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
	return scene_key_find(name) >= 0 ||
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

static void warn_if_unused(const struct command *command, bool is_given, const char *option)
{
	char shown[16];

	snprintf(shown, sizeof(shown), "[%s", option);
	if (is_given && !strstr(command->help.usage, option) &&
	    !strstr(command->help.details, shown))
		fprintf(stderr, "ledctl: warning: %s does not use %s\n", command->name, option);
}

/* --json, --trace, --sim, -c and -s are left alone, since a script may pass them to everything. */
static void warn_of_unused_options(const struct options *options, const struct command *command)
{
	const bool needs_no_device = command->run == command_check ||
				     command->run == command_chips ||
				     command->run == command_detect;

	warn_if_unused(command, options->output, "-o");
	warn_if_unused(command, options->animate, "--animate");
	warn_if_unused(command, options->yes, "--yes");
	warn_if_unused(command, options->all, "--all");
	warn_if_unused(command,
		       needs_no_device && options->device &&
			       options->device != getenv("LEDCTL_DEVICE"),
		       "-d");
}

/* For a first word that is no command, and whose refusal is in the app. */
static int explain_effect(struct app *app, const struct effect *effect)
{
	if (!effect)
		return -EINVAL;
	if (!app->options.help)
		return refuse(&app->error,
			      "%s is an effect and not a command; did you mean 'ledctl play %s'?",
			      effect->name, effect->name);
	print_effect_help(effect);
	return 0;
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

	struct command command;

	if (command_find(app->words[first], &command, &app->error) < 0)
		return explain_effect(app, effect_find(app->words[first]));
	if (options->help) {
		print_command_help(&command, app->words[first + 1]);
		return 0;
	}
	if (options->listen && command.run != command_sacn)
		return refuse(&app->error, "--listen goes with sacn only");
	if (options->listen_count > 1)
		return refuse(&app->error, "--listen is given twice");
	warn_of_unused_options(options, &command);
	return command_run(&command, app);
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
