#include "daemon/monitor/once.h"
#include "daemon/monitor/service.h"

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

int main(int argc, char **argv)
{
	static const struct program program = {.name = "ledd-monitor",
					       .help = help,
					       .serve = service_run,
					       .trial_option = "once",
					       .trial = once_run};

	return options_run(&program, argc, argv);
}
