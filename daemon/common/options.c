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

int options_run(const struct program *program, int argc, char **argv)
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
	int (*run)(const struct options *options) = program->serve;
	struct stat status;

	if (descriptor_reserve_stdio() < 0) {
		log_line(LOG_ERR, "cannot open any file");
		return STATUS_FAILED;
	}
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
			fputs(program->help, stdout);
			return STATUS_DONE;
		case 'V':
			printf("%s %s\n", program->name, chipctl_version());
			return STATUS_DONE;
		default:
			log_line(LOG_ERR, "'%s --help' lists the options", program->name);
			return STATUS_BAD_INPUT;
		}
	}
	if (optind < argc) {
		log_line(LOG_ERR, "unexpected '%s'; a configuration goes after --config",
			 argv[optind]);
		return STATUS_BAD_INPUT;
	}
	if (*options.root && (stat(options.root, &status) < 0 || !S_ISDIR(status.st_mode))) {
		log_line(LOG_ERR, "--root: there is no folder %s", options.root);
		return STATUS_BAD_INPUT;
	}
	/* Otherwise each thread reserves 64 MiB of address space for a heap that it hardly uses. */
	mallopt(M_ARENA_MAX, 1);
	return (int)status_of(run(&options));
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
