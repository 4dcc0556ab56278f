#include "daemon/ledd/service.h"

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
	static const struct program program = {
		.name = "ledd", .help = help, .serve = service_run, .takes_sim = true};

	return options_run(&program, argc, argv);
}
