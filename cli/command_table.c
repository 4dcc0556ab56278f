#include "cli/command_table.h"

#include "util/text.h"

#define ANY MAX_WORDS
#define KEYS_OF_HELD (KEYS_OF_SCENE & ~KEY_BIT(KEY_UNTIL))

/* The everyday ones, and from `chips` on the chip's own. A row ends with its help. */
/* clang-format off */
static const struct command own_commands[] = {
	{"list", command_list, NEEDS_BACKEND, {OPERANDS_NAMES, 0, 1, 0}, "scenes lights layers", {0},
	 {"[scenes|lights|layers]",
	  "list the scenes and effects, the lights and the layers",
	  "A word asks for one of these tables alone.\n", "ledctl list lights"}},
	{"status", command_status, NEEDS_DEVICES, {OPERANDS_NONE, 0, 0, 0}, "", {0},
	 {"", "show the chips' health, and ledd's layers",
	  "The exit status is 3 if it finds a fault.\n", "ledctl --json status"}},
	{"watch", command_watch, NEEDS_DEVICES, {OPERANDS_NONE, 0, 0, 0}, "", {"duration"},
	 {"[duration=TIME]", "show the lights live in the terminal",
	  "Ctrl-C ends it. Into a pipe, it prints each light in hex at every change.\n",
	  "ledctl --sim watch"}},
	{"during", command_during, NEEDS_NOTHING, {OPERANDS_SCENE, 1, ANY, KEYS_OF_HELD},
	 "", {"success", "failure", "target", "layer"},
	 {"SCENE [KEY=VALUE...] -- COMMAND...",
	  "show a scene while a command runs",
	  "The command gets the input, output and signals, and gives the exit status.\n"
	  "success=SCENE or failure=SCENE plays afterwards. The other keys are the scene's.\n"
	  "Bad input runs nothing. If the light fails, the command runs all the same.\n",
	  "ledctl during thinking success=success failure=error -- make"}},
	{"feed", command_feed, NEEDS_DEVICES,
	 {OPERANDS_SCENE, 1, ANY, KEYS_OF_HELD & ~KEY_BIT(KEY_VALUE)},
	 "", {"min", "max", "field", "match", "fade", "layer"},
	 {"SCENE [KEY=VALUE...]",
	  "show each number on stdin as a scene's value",
	  "The first number of each line is scaled from min=0 to max=100. Without those keys,\n"
	  "a percentage in the line goes first, and 3/10 is 30%. The newest wins, and the\n"
	  "scene ends with the input. The other keys are the scene's.\n",
	  "while sleep 1; do cat /proc/loadavg; done | ledctl feed meter max=4"}},
	{"stream", command_stream, NEEDS_DEVICES, {OPERANDS_TARGETS, 1, ANY, 0},
	 "", {"priority", "depth", "timeout", "pace"},
	 {"TARGET [KEY=VALUE...]",
	  "show a frame for each line of hex on stdin",
	  "A line has RRGGBB for each pixel, or two digits for a single LED.\n"
	  "Keys: priority, depth=8|16, timeout, pace=queue|live.\n",
	  "printf 'ff0000\\n00ff00\\n' | ledctl stream ring:1"}},
	{"sacn", command_sacn, NEEDS_NOTHING, {OPERANDS_TARGETS, 1, ANY, 0},
	 "", {"priority", "timeout", "sync"},
	 {"[--listen ADDRESS[:PORT]] TARGET=UNIVERSE[:SLOT]... [KEY=VALUE...]",
	  "pass E1.31 (sACN) from the network to ledd",
	  "Each target takes a slot for each channel, from SLOT or 1 on. It runs until it is\n"
	  "stopped, and prints its counters then and on SIGUSR1. E1.31 has no\n"
	  "authentication: whoever can reach the port can set these lights.\n"
	  "Keys: priority, timeout (for which the last picture stays), sync=ignore.\n",
	  "ledctl sacn ring=1 strip=1:37"}},
	{"render", command_render, NEEDS_NOTHING, {OPERANDS_SCENE, 1, ANY, KEYS_OF_SCENE}, "", {0},
	 {"SCENE [KEY=VALUE...] [--animate ring|row] -o FILE.svg",
	  "draw a scene as a picture",
	  "Each pixel is a row, and time runs to the right. With --animate, the light\n"
	  "itself is drawn, and plays in a browser.\n",
	  "ledctl render thinking -o thinking.svg"}},
	{"check", command_check, NEEDS_NOTHING, {OPERANDS_NAMES, 0, 1, 0}, "", {0},
	 {"[FILE] [--all]", "report every fault of a configuration",
	  "It reads scenes.d beside the file too, and touches no bus. For each of your scenes,\n"
	  "and with --all the shipped ones, it says whether a chip can run it by itself.\n",
	  "ledctl check my-ring.ini"}},
	{"reload", command_reload, NEEDS_BACKEND, {OPERANDS_NONE, 0, 0, 0}, "", {0},
	 {"", "make ledd reread its files",
	  "With a fault in any file, nothing changes.\n", "ledctl reload"}},
	{"chips", command_chips, NEEDS_NOTHING, {OPERANDS_NONE, 0, 0, 0}, "", {0},
	 {"", "list the supported chips", "", "ledctl chips"}},
	{"detect", command_detect, NEEDS_NOTHING, {OPERANDS_NAMES, 1, 1, 0}, "", {0},
	 {"BUS [--yes] [--all]",
	  "look for chips, and print a configuration for them",
	  "It asks first, tries only the supported chips' addresses, and writes no data.\n"
	  "Only --all tries the SN3218's address, 0x54, because EEPROMs share it, and on a PC's\n"
	  "SMBus 0x30-0x37, where memory modules take commands.\n",
	  "ledctl detect 1"}},
	{"identify", command_identify, NEEDS_DEVICES, {OPERANDS_TARGETS, 0, ANY, 0}, "", {"hold"},
	 {"[LIGHT|LIST] [hold=TIME]",
	  "light and name each channel in turn",
	  "With a light, it names each LED and its channel, as in 'ring:3 green = top:8'.\n"
	  "On a terminal it waits for Enter, and else for hold, by default 1s.\n"
	  "The light is restored afterwards.\n",
	  "ledctl -d aw21036@1 identify 1-6"}},
	{"map", command_map, NEEDS_ONE_DEVICE, {OPERANDS_NONE, 0, 0, 0}, "", {0},
	 {"", "ask what each channel lights, and print the lights as INI",
	  "Answer with a pixel's number and colour (3 g), a name for a single LED, or Enter\n"
	  "if nothing lit. - takes an answer back, and q finishes early. A channel gets at\n"
	  "most 5 mA on average, and the light is restored afterwards.\n",
	  "ledctl -d top map >lights.ini"}},
	{"diagnose", command_diagnose, NEEDS_DEVICES, {OPERANDS_NONE, 0, 0, 0}, "", {0},
	 {"", "find missing chips, and open and shorted LEDs",
	  "An AW210xx lights every pin at 1 mA for a moment, and then gets its light back.\n"
	  "The exit status is 1 if a chip fails, and else 3 if an LED does.\n",
	  "ledctl -d aw21036@1 diagnose"}},
	{"config", command_config, NEEDS_NOTHING, {OPERANDS_NAMES, 0, ANY, 0}, "", {ANY_KEY},
	 {"[KEY[=VALUE]...]", "show or change a device's settings",
	  "Alone, it lists every setting with what it takes. KEY=default takes one back.\n",
	  "ledctl -d aw21036@1 config pwm-frequency=32kHz spread-spectrum=15%"}},
	{"sleep", command_sleep, NEEDS_CHIP, {OPERANDS_NAMES, 0, 1, 0}, "deep", {0},
	 {"[deep]", "put the chip in standby, which keeps its levels",
	  "With deep, the line of enable-gpio is pulled low too.\n", "ledctl -d aw21036@1 sleep"}},
	{"wake", standalone_wake, NEEDS_CHIP, {OPERANDS_NONE, 0, 0, 0}, "", {0},
	 {"", "end the standby", "", "ledctl -d aw21036@1 wake"}},
	{"reset", command_reset, NEEDS_CHIP, {OPERANDS_NONE, 0, 0, 0}, "", {0},
	 {"", "reset the chip, which forgets its levels",
	  "The settings are remembered, and return with the next command.\n",
	  "ledctl -d aw21036@1 reset"}},
	{"reg", command_reg, NEEDS_ONE_DEVICE, {OPERANDS_NAMES, 1, 3, 0}, "read write dump list", {0},
	 {"read REG | write REG VALUE | dump [--all] | list",
	  "read and write registers",
	  "REG is 0x6e, GCCR or GCR.CHIPEN. VALUE is hex with 0x, else decimal.\n"
	  "A write goes round the current limit. Without --all, dump leaves out the\n"
	  "registers that clear when they are read.\n",
	  "ledctl -d aw21036@1 reg read GCR.CHIPEN"}},
	{"asp", command_asp, NEEDS_NOTHING, {OPERANDS_NAMES, 1, 2, 0},
	 "assemble disassemble run stop resume step repeat state read clear", {"pins", "start", "hold"},
	 {"VERB [FILE] [KEY=VALUE...]",
	  "assemble and run AW9120 programs",
	  "  assemble FILE [-o FILE]    print a hex word a line, or write big-endian words\n"
	  "  disassemble FILE           read either of those\n"
	  "  run FILE [pins=LIST] [start=N] [hold=yes]\n"
	  "  stop, resume, step, repeat, state, read, clear\n"
	  "FILE may be -. chipctl-asp(7) describes the language.\n",
	  "ledctl -d aw9120@1 asp run comet.asp"}},
	{"sim", command_sim, NEEDS_ONE_DEVICE, {OPERANDS_NAMES, 1, 2, 0},
	 "open short good power-loss dip heat cool unplug plug pins", {0},
	 {"WHAT [PINS|CELSIUS]",
	  "make a simulated chip fail, or see its pins",
	  "  open PINS, short PINS, good PINS\n"
	  "  power-loss, dip, heat [CELSIUS], cool, unplug, plug\n"
	  "  pins                       print the current on each pin\n",
	  "ledctl --sim sim open 14"}},
};
/* clang-format on */

bool command_at(size_t index, struct command *command)
{
	for (const struct verb *verb = verbs; verb->name; verb++) {
		if (!verb->help.summary || index-- > 0)
			continue;
		*command = (struct command){
			.name = verb->name,
			.run = command_request,
			.need = NEEDS_DEVICES,
			.syntax = verb->syntax,
			.words = "",
			.help = verb->help,
		};
		/* Neither `stop` nor the master level of `brightness` is about a device. */
		if (same_word(verb->name, "stop") || same_word(verb->name, "brightness"))
			command->need = NEEDS_BACKEND;
		/* Only the request's reader can tell its operands from its keys. */
		command->syntax.most = ANY;
		return true;
	}
	if (index < ARRAY_SIZE(own_commands))
		*command = own_commands[index];
	return index < ARRAY_SIZE(own_commands);
}

int command_find(const char *name, struct command *command, struct error *error)
{
	struct nearest nearest = {.word = name};

	for (size_t i = 0; command_at(i, command); i++) {
		if (same_word(name, command->name))
			return 0;
		nearest_consider(&nearest, command->name);
	}
	if (effect_find(name))
		return refuse(error,
			      "%s is an effect and not a command; did you mean 'ledctl play %s'?",
			      name, name);
	error_set(error, "there is no command '%.40s'", name);
	return nearest_refuse(&nearest, "; see 'ledctl --help'", error);
}
