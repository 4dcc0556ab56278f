#include "daemon/common/options.h"

#include <assert.h>
#include <getopt.h>
#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "protocol/request.h"
#include "util/descriptor.h"
#include "util/log.h"

static const char help_format[] =
	"Usage: %s [OPTION...]\n\n%s"
	"  -c, --config FILE   default " DEFAULT_CONFIG "\n"
	"  -s, --socket PATH   default /run/ledd/ledd.sock, else in the runtime folder\n"
	"  -h, --help\n"
	"  -V, --version\n"
	"\n"
	"See %s(8) and ledd.ini(5).\n";

static int run_program(const struct program *program, int argc, char **argv, struct error *error)
{
	const struct option known[] = {
		{"config", required_argument, NULL, 'c'},
		{"socket", required_argument, NULL, 's'},
		{"help", no_argument, NULL, 'h'},
		{"version", no_argument, NULL, 'V'},
		/* The first NULL name ends the list. */
		{program->takes_sim || program->trial ? "sim" : NULL, no_argument, NULL, 'S'},
		{program->trial_option, no_argument, NULL, 'T'},
		{"root", required_argument, NULL, 'R'},
		{0},
	};
	struct options options = {.root = ""};
	int (*run)(const struct options *options, struct error *error) = program->serve;
	struct stat status;

	if (descriptor_reserve_stdio() < 0)
		return fail(error, EMFILE, "cannot open any file");
	for (int option = 0; (option = getopt_long(argc, argv, "c:s:hV", known, NULL)) != -1;) {
		switch (option) {
		case 'c':
			options.config = optarg;
			break;
		case 's':
			options.socket = optarg;
			break;
		case 'R':
			options.root = optarg;
			break;
		case 'S':
			options.simulated = true;
			break;
		case 'T':
			/* Only a program that has a trial run lists the option. */
			assert(program->trial);
			run = program->trial;
			break;
		case 'h':
			printf(help_format, program->name, program->help, program->name);
			return 0;
		case 'V':
			printf("%s %s\n", program->name, chipctl_version());
			return 0;
		default:
			return refuse(error, "'%s --help' lists the options", program->name);
		}
	}
	if (optind < argc)
		return refuse(error, "unexpected '%s'; a configuration goes after --config",
			      argv[optind]);
	if (*options.root && (stat(options.root, &status) < 0 || !S_ISDIR(status.st_mode)))
		return refuse(error, "--root: there is no folder %s", options.root);
	/* Otherwise each thread reserves 64 MiB of address space for a heap that it hardly uses. */
	mallopt(M_ARENA_MAX, 1);
	return run(&options, error);
}

int options_run(const struct program *program, int argc, char **argv)
{
	struct error error = {""};
	const int result = run_program(program, argc, argv, &error);

	if (result < 0 && error.text[0])
		log_line(LOG_ERR, "%s", error.text);
	return (int)status_of(result);
}

void options_log_diagnostics(int level, const struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < diagnostics->listed; i++)
		log_line(level, "%s", diagnostic_line(&diagnostics->list[i]).text);
}

struct config *options_load_config(const char *path)
{
	/* No chip is used. Simulating them also gives the ring that `ledd --sim` makes up. */
	const struct config_source source = {.path = path, .simulate = true};
	CLEANUP(diagnostics_free) struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);

	options_log_diagnostics(LOG_ERR, &diagnostics);
	return config;
}

struct config *options_reload_config(const struct options *options, const json_t *update)
{
	const char *ledd_config = json_string_value(json_object_get(update, "config"));
	/* The default file need not exist, unless it is named. */
	const bool is_default = ledd_config && strcmp(ledd_config, DEFAULT_CONFIG) == 0;

	return options_load_config(options->config || is_default ? options->config : ledd_config);
}
