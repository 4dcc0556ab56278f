#include "cli/command_table.h"

#include "cli/commands/commands.h"
#include "cli/sacn/bridge.h"
#include "cli/scene_help.h"
#include "cli/wiring/map.h"

#define ANY MAX_WORDS

#define TARGETS "TARGET is a light (ring, ring:1-3), channels (7, 1-12, top:1,4), rgb:2 or all.\n"
#define ON_KEYS                                                                                    \
	"It brings back what 'off' has hidden, or else the light's last colour. The keys are\n"    \
	"color=VALUE, or a step such as +300K; scene=SCENE or none; brightness=[+-]N%; and\n"      \
	"fade=TIME, which is one fade for all of it.\n"
#define VALUES                                                                                     \
	"VALUE is a level (0-255, 40%, on, off) or a colour (ff8800, '#f80', 255,136,0,\n"         \
	"orange, 'hsv(30,100%,100%)', 2700K). Join several of either with +.\n"
#define BY_THE_CHIP                                                                                \
	"Without ledd, the chip runs it by itself, with the nearest times that it has.\n"

const struct command commands[] = {
	{"set", command_change, 1, ANY, "TARGET VALUE [TARGET VALUE...] [KEY=VALUE...]",
	 "set these pixels, and leave the others alone", TARGETS VALUES,
	 "ledctl -d aw21036@1:0x34,current=15mA set rgb:1 orange"},
	{"get", command_get, 0, ANY, "[TARGET]", "print each pixel's value",
	 TARGETS "The values are those asked for, before gamma, brightness and budget.\n",
	 "ledctl get ring:1-3"},
	{"off", command_change, 0, ANY, "[TARGET] [fade=TIME]", "switch these pixels off",
	 "It hides what they show, until 'on'. Without a target it is 'off all', and also ends\n"
	 "the notices, which are the layers above priority 50.\n",
	 "ledctl off ring:1"},
	{"on", command_change, 0, ANY, "[TARGET] [KEY=VALUE...]",
	 "switch these pixels on, in a colour or a scene", TARGETS ON_KEYS,
	 "ledctl on lamp color=2700K brightness=40% fade=1s"},
	{"toggle", command_change, 0, ANY, "[TARGET] [KEY=VALUE...]",
	 "switch off if any of it is on, and else on", TARGETS ON_KEYS, "ledctl toggle lamp"},
	{"breathe", command_change, 1, ANY, "TARGET VALUE [KEY=VALUE...]",
	 "let pixels swell and fade", TARGETS VALUES BY_THE_CHIP,
	 "ledctl breathe rgb:1 blue period=3s"},
	{"blink", command_change, 1, ANY, "TARGET VALUE [KEY=VALUE...]", "let pixels blink",
	 TARGETS VALUES BY_THE_CHIP, "ledctl blink rgb:1 red on=250ms off=750ms"},
	{"play", command_change, 1, ANY, "SCENE [KEY=VALUE...]", "play a scene or an effect",
	 "A key overrides the scene's own. Without ledd, a scene that ends, or that the\n"
	 "chip cannot run by itself, keeps ledctl in the foreground.\n",
	 "ledctl play spin target=ring color=blue"},
	{"next", command_change, 1, ANY, "SCENE... [KEY=VALUE...]",
	 "play the scene after the one that is showing",
	 "If none of them is showing, it plays the first. Each target keeps its own place.\n"
	 "The word none is a place where none of them plays. It needs ledd.\n",
	 "ledctl next reading evening night target=lamp"},
	{"stop", command_change, 1, 2, "LAYER|SCENE|all [fade=TIME]", "end a layer",
	 "A layer has its scene's name unless layer= gave it another. 'manual' is all that\n"
	 "set, breathe and blink started; 'all' forgets everything, for the start-up scene.\n",
	 "ledctl stop spin"},
	{"during", command_during, 1, SIZE_MAX, "SCENE [KEY=VALUE...] -- COMMAND...",
	 "show a scene while a command runs",
	 "The command gets the input, output and signals, and gives the exit status.\n"
	 "success=SCENE or failure=SCENE plays afterwards. The other keys are the scene's.\n"
	 "Bad input runs nothing. If the light fails, the command runs all the same.\n",
	 "ledctl during thinking success=success failure=error -- make"},
	{"feed", command_feed, 1, ANY, "SCENE [KEY=VALUE...]",
	 "show each number on stdin as a scene's value",
	 "The first number of each line is scaled from min=0 to max=100. Without those keys,\n"
	 "a percentage in the line goes first, and 3/10 is 30%. The newest wins, and the\n"
	 "scene ends with the input. The other keys are the scene's.\n",
	 "while sleep 1; do cat /proc/loadavg; done | ledctl feed meter max=4"},
	{"list", command_list, 0, 1, "[scenes|lights|layers]",
	 "list the scenes and effects, the lights and the layers",
	 "A word asks for one of these tables alone.\n", "ledctl list lights"},
	{"stream", command_stream, 1, ANY, "TARGET [KEY=VALUE...]",
	 "show a frame for each line of hex on stdin",
	 "A line has RRGGBB for each pixel, or two digits for a single LED.\n"
	 "Keys: priority, depth=8|16, timeout, pace=queue|live.\n",
	 "printf 'ff0000\\n00ff00\\n' | ledctl stream ring:1"},
	{"sacn", command_sacn, 1, ANY,
	 "[--listen ADDRESS[:PORT]] TARGET=UNIVERSE[:SLOT]... [KEY=VALUE...]",
	 "pass E1.31 (sACN) from the network to ledd",
	 "Each target takes a slot for each channel, from SLOT or 1 on. It runs until it is\n"
	 "stopped, and prints its counters then and on SIGUSR1. E1.31 has no\n"
	 "authentication: whoever can reach the port can set these lights.\n"
	 "Keys: priority, timeout (for which the last picture stays), sync=ignore.\n",
	 "ledctl sacn ring=1 strip=1:37"},
	{"brightness", command_brightness, 0, 4, "[LIGHT] [[+-]N%] [fade=TIME]",
	 "show or change a light's level, or the master level",
	 "A light's own level does not dim notices; 'all' is every light. The master level\n"
	 "dims everything, and needs ledd. A step down stops at 1%.\n",
	 "ledctl brightness lamp -10%"},
	{"reload", command_reload, 0, 0, "", "make ledd reread its files",
	 "With a fault in any file, nothing changes.\n", "ledctl reload"},
	{"watch", command_watch, 0, 1, "[duration=TIME]", "show the lights live in the terminal",
	 "Ctrl-C ends it. Into a pipe, it prints each light in hex at every change.\n",
	 "ledctl --sim watch"},
	{"status", command_status, 0, 0, "", "show the chips' health, and ledd's layers",
	 "The exit status is 3 if it finds a fault.\n", "ledctl --json status"},
	{"diagnose", command_diagnose, 0, 0, "", "find missing chips, and open and shorted LEDs",
	 "An AW210xx lights every pin at 1 mA for a moment, and then gets its light back.\n"
	 "The exit status is 1 if a chip fails, and else 3 if an LED does.\n",
	 "ledctl -d aw21036@1 diagnose"},
	{"identify", command_identify, 0, 2, "[LIGHT|LIST] [hold=TIME]",
	 "light and name each channel in turn",
	 "With a light, it names each LED and its channel, as in 'ring:3 green = top:8'.\n"
	 "On a terminal it waits for Enter, and else for hold, by default 1s.\n"
	 "The light is restored afterwards.\n",
	 "ledctl -d aw21036@1 identify 1-6"},
	{"map", command_map, 0, 0, "", "ask what each channel lights, and print the lights as INI",
	 "Answer with a pixel's number and colour (3 g), a name for a single LED, or Enter\n"
	 "if nothing lit. - takes an answer back, and q finishes early. A channel gets at\n"
	 "most 5 mA on average, and the light is restored afterwards.\n",
	 "ledctl -d top map >lights.ini"},
	{"config", command_config, 0, ANY, "[KEY[=VALUE]...]", "show or change a device's settings",
	 "Alone, it lists every setting with what it takes. KEY=default takes one back.\n",
	 "ledctl -d aw21036@1 config pwm-frequency=32kHz spread-spectrum=15%"},
	{"reset", command_reset, 0, 0, "", "reset the chip, which forgets its levels",
	 "The settings are remembered, and return with the next command.\n",
	 "ledctl -d aw21036@1 reset"},
	{"sleep", command_sleep, 0, 1, "[deep]", "put the chip in standby, which keeps its levels",
	 "With deep, the line of enable-gpio is pulled low too.\n", "ledctl -d aw21036@1 sleep"},
	{"wake", command_wake, 0, 0, "", "end the standby", "", "ledctl -d aw21036@1 wake"},
	{"asp", command_asp, 1, ANY, "VERB [FILE] [KEY=VALUE...]",
	 "assemble and run AW9120 programs",
	 "  assemble FILE [-o FILE]    print a hex word a line, or write big-endian words\n"
	 "  disassemble FILE           read either of those\n"
	 "  run FILE [pins=LIST] [start=N] [hold=yes]\n"
	 "  stop, resume, step, repeat, state, read, clear\n"
	 "FILE may be -. chipctl-asp(7) describes the language.\n",
	 "ledctl -d aw9120@1 asp run comet.asp"},
	{"sim", command_sim, 1, 2, "WHAT [PINS|CELSIUS]",
	 "make a simulated chip fail, or see its pins",
	 "  open PINS, short PINS, good PINS\n"
	 "  power-loss, dip, heat [CELSIUS], cool, unplug, plug\n"
	 "  pins                       print the current on each pin\n",
	 "ledctl --sim sim open 14"},
	{"reg", command_reg, 1, 3, "read REG | write REG VALUE | dump [--all] | list",
	 "read and write registers",
	 "REG is 0x6e, GCCR or GCR.CHIPEN. VALUE is hex with 0x, else decimal.\n"
	 "A write goes round the current limit. Without --all, dump leaves out the\n"
	 "registers that clear when they are read.\n",
	 "ledctl -d aw21036@1 reg read GCR.CHIPEN"},
	{"chips", command_chips, 0, 0, "", "list the supported chips", "", "ledctl chips"},
	{"detect", command_detect, 1, 1, "BUS [--yes] [--all]",
	 "look for chips, and print a configuration for them",
	 "It asks first, tries only the supported chips' addresses, and writes no data.\n"
	 "Only --all tries the SN3218's address, 0x54, because EEPROMs share it.\n",
	 "ledctl detect 1"},
	{"check", command_check, 0, 1, "[FILE] [--all]", "report every fault of a configuration",
	 "It reads scenes.d beside the file too, and touches no bus. For each of your scenes,\n"
	 "and with --all the shipped ones, it says whether a chip can run it by itself.\n",
	 "ledctl check my-ring.ini"},
	{"render", command_render, 1, ANY, "SCENE [KEY=VALUE...] -o FILE.svg",
	 "draw a scene as a picture", "Each pixel is a row, and time runs to the right.\n",
	 "ledctl render thinking -o thinking.svg"},
	{0},
};

void print_help(FILE *to)
{
	fputs("Usage: ledctl [-d DEVICE] [-c FILE] [-s SOCKET] [--sim] [--json] [--trace] COMMAND "
	      "...\n"
	      "\n"
	      "Drives I2C LED driver chips, through ledd if that is running.\n"
	      "\n"
	      "Commands:\n",
	      to);
	for (const struct command *command = commands; command->name; command++)
		fprintf(to, "  %-12s%s\n", command->name, command->summary);
	fputs("\n"
	      "Options:\n"
	      "  -d, --device DEVICE  CHIP@BUS[:ADDRESS][,KEY=VALUE...], or a configured name\n"
	      "  -c, --config FILE    default " DEFAULT_CONFIG "\n"
	      "  -s, --socket PATH    insist on the ledd that listens here\n"
	      "      --sim            simulated chips in place of every device, or a 12-pixel "
	      "ring\n"
	      "      --json           output for scripts\n"
	      "      --trace          print each transfer on stderr\n"
	      "  -h, --help           also after a command or an effect\n"
	      "  -V, --version\n"
	      "\n"
	      "Examples:\n"
	      "  ledctl -d aw21036@1:0x34,current=15mA set rgb:1 orange\n"
	      "  ledctl --sim set ring:1-6 teal\n"
	      "\n"
	      "Exit status: 0 done, 1 the bus, chip or ledd failed, 2 bad input, 3 a fault was "
	      "found.\n",
	      to);
}

void print_command_help(const struct command *command, const char *argument)
{
	printf("Usage: ledctl [OPTION...] %s%s%s\n\n", command->name,
	       *command->arguments ? " " : "", command->arguments);
	printf("%c%s.\n%s", command->summary[0] - 'a' + 'A', command->summary + 1,
	       command->details);
	scene_help_print_keys(command->name, argument);
	printf("\nExample:\n  %s\n", command->example);
}
