#include <getopt.h>
#include <malloc.h>
#include <stdio.h>
#include <sys/stat.h>

#include "daemon/monitor/once.h"
#include "daemon/monitor/service.h"
#include "protocol/request.h"
#include "util/descriptor.h"
#include "util/log.h"

static const char help[] =
	"Usage: ledd-monitor [--config FILE] [--socket PATH] [--root DIR] [--sim] [--once]\n"
	"\n"
	"Makes ledd's lights follow this machine, as the [monitor] sections of its files say.\n"
	"Stays in the foreground, and rereads the files when ledd does.\n"
	"\n"
	"  -c, --config FILE   default " DEFAULT_CONFIG ", until ledd names its own\n"
	"  -s, --socket PATH   default /run/ledd/ledd.sock, else in the runtime folder\n"
	"      --root DIR      put before /proc, /sys and /dev\n"
	"      --sim           use the ledd that was started with --sim\n"
	"      --once          print what each monitor reads and would show, and end\n"
	"  -h, --help\n"
	"  -V, --version\n"
	"\n"
	"Example of a monitor:\n"
	"  [monitor load]\n"
	"  source = cpu\n"
	"  target = ring\n"
	"\n"
	"See ledd-monitor(8) and ledd.ini(5).\n";

static int run(const struct options *options, bool once)
{
	struct stat status;

	if (*options->root && (stat(options->root, &status) < 0 || !S_ISDIR(status.st_mode))) {
		log_line(LOG_ERR, "--root: there is no folder %s", options->root);
		return -EINVAL;
	}
	/* Otherwise each thread reserves 64 MiB of address space for a heap that it hardly uses. */
	mallopt(M_ARENA_MAX, 1);
	return once ? once_run(options) : service_run(options);
}

int main(int argc, char **argv)
{
	static const struct option known[] = {
		{"config", required_argument, NULL, 'c'}, {"socket", required_argument, NULL, 's'},
		{"root", required_argument, NULL, 'R'},	  {"sim", no_argument, NULL, 'S'},
		{"once", no_argument, NULL, 'O'},	  {"help", no_argument, NULL, 'h'},
		{"version", no_argument, NULL, 'V'},	  {0},
	};
	struct options options = {.root = ""};
	bool once = false;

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
		case 'O':
			once = true;
			break;
		case 'h':
			fputs(help, stdout);
			return STATUS_DONE;
		case 'V':
			printf("ledd-monitor %s\n", chipctl_version());
			return STATUS_DONE;
		default:
			log_line(LOG_ERR, "'ledd-monitor --help' lists the options");
			return STATUS_BAD_INPUT;
		}
	}
	if (optind < argc) {
		log_line(LOG_ERR, "unexpected '%s'; a configuration goes after --config",
			 argv[optind]);
		return STATUS_BAD_INPUT;
	}
	return (int)status_of(run(&options, once));
}
