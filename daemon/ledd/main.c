#include <getopt.h>
#include <malloc.h>
#include <stdio.h>

#include "daemon/ledd/service.h"
#include "util/descriptor.h"
#include "util/log.h"

static const char help[] =
	"Usage: ledd [--config FILE] [--socket PATH] [--sim]\n"
	"\n"
	"Shows scenes and animation frames on I2C LED driver chips, for ledctl and other\n"
	"clients of its socket. Stays in the foreground; SIGHUP rereads the files.\n"
	"\n"
	"  -c, --config FILE   default " DEFAULT_CONFIG "\n"
	"  -s, --socket PATH   default /run/ledd/ledd.sock, else in the runtime folder\n"
	"      --sim           simulated chips in place of every device, or a 12-pixel ring\n"
	"  -h, --help\n"
	"  -V, --version\n"
	"\n"
	"Example:\n"
	"  ledd --sim &\n"
	"  ledctl --sim play spin color=blue\n"
	"\n"
	"See ledd(8) and ledd.ini(5).\n";

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{"config", required_argument, NULL, 'c'}, {"socket", required_argument, NULL, 's'},
		{"sim", no_argument, NULL, 'S'},	  {"help", no_argument, NULL, 'h'},
		{"version", no_argument, NULL, 'V'},	  {0},
	};
	struct config_source source = {.check_exit_scene = play_check_exit_scene,
				       .check_request = request_check_action};
	const char *socket_path = NULL;

	if (descriptor_reserve_stdio() < 0) {
		log_line(LOG_ERR, "cannot open any file");
		return STATUS_FAILED;
	}
	for (int option = 0; (option = getopt_long(argc, argv, "c:s:hV", options, NULL)) != -1;) {
		switch (option) {
		case 'c':
			source.path = optarg;
			break;
		case 's':
			socket_path = optarg;
			break;
		case 'S':
			source.simulate = true;
			break;
		case 'h':
			fputs(help, stdout);
			return STATUS_DONE;
		case 'V':
			printf("ledd %s\n", chipctl_version());
			return STATUS_DONE;
		default:
			log_line(LOG_ERR, "'ledd --help' lists the options");
			return STATUS_BAD_INPUT;
		}
	}
	if (optind < argc) {
		log_line(LOG_ERR, "unexpected '%s'; a configuration goes after --config",
			 argv[optind]);
		return STATUS_BAD_INPUT;
	}
	/* Otherwise each worker reserves 64 MiB of address space for a heap that it hardly uses. */
	mallopt(M_ARENA_MAX, 1);
	return (int)service_run(&source, socket_path);
}
