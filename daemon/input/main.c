#include "daemon/input/service.h"
#include "daemon/input/show.h"

static const char help[] =
	"Usage: ledd-input [--config FILE] [--socket PATH] [--root DIR] [--sim] [--show]\n"
	"\n"
	"Lets buttons and knobs work ledd's lights, as the [button] and [knob] sections of\n"
	"its files say. Stays in the foreground, and rereads the files when ledd does.\n"
	"\n"
	"  -c, --config FILE   default " DEFAULT_CONFIG ", until ledd names its own\n"
	"  -s, --socket PATH   default /run/ledd/ledd.sock, else in the runtime folder\n"
	"      --root DIR      put before /dev\n"
	"      --sim           use the ledd that was started with --sim\n"
	"      --show          print the lines that name each key pressed or knob turned\n"
	"  -h, --help\n"
	"  -V, --version\n"
	"\n"
	"Example of a button:\n"
	"  [button lamp]\n"
	"  key = KEY_PROG1\n"
	"  press = toggle lamp\n"
	"\n"
	"See ledd-input(8).\n";

int main(int argc, char **argv)
{
	static const struct program program = {.name = "ledd-input",
					       .help = help,
					       .serve = service_run,
					       .trial_option = "show",
					       .trial = show_run};

	return options_run(&program, argc, argv);
}
