/* --help, which is made from the tables of commands, effects and scene keys. */
#include "cli/command_table.h"

/* In set, breathe and blink, the command's name and its words stand for these. */
#define SPELT_OUT (KEY_BIT(KEY_TARGET) | KEY_BIT(KEY_COLOR) | KEY_BIT(KEY_EFFECT))

/* Lists the keys that an effect uses, or for NULL all, but for the KEY_BIT()s in `left_out`. */
static void print_keys(const struct effect *effect, uint64_t left_out)
{
	char usage[32];

	printf(effect && !left_out ? "\nKeys of %s:\n" : "\nKeys:\n", effect ? effect->name : "");
	for (int key = 0; key < KEY_COUNT; key++) {
		if ((left_out & KEY_BIT(key)) ||
		    (effect && !scene_key_is_used((enum scene_key)key, effect)))
			continue;
		snprintf(usage, sizeof(usage), "%s=%s", scene_keys[key].name, scene_keys[key].form);
		printf("  %-23s%s\n", usage, scene_keys[key].purpose);
	}
}

static void print_effects(void)
{
	puts("\nEffects, and the keys that only some of them use:");
	for (const struct effect *effect = scene_effects; effect->name; effect++) {
		printf("  %-9s", effect->name);
		for (int key = 0; key < KEY_COUNT; key++)
			if (effect->keys & KEY_BIT(key))
				printf(" %s", scene_keys[key].name);
		putchar('\n');
	}
}

/* `scene` is the command's first argument, or NULL. */
static void print_scene_keys(const struct command *command, const char *scene)
{
	const struct effect *own = effect_find(command->name);
	const struct effect *named = scene ? effect_find(scene) : NULL;

	if (command->syntax.operands == OPERANDS_PAIRS) {
		print_keys(own ? own : DEFAULT_EFFECT, SPELT_OUT);
		return;
	}
	print_keys(named, 0);
	if (!named)
		print_effects();
}

void print_help(FILE *to)
{
	struct command command;

	fputs("Usage: ledctl [-d DEVICE] [-c FILE] [-s SOCKET] [--sim] [--json] [--trace] COMMAND "
	      "...\n"
	      "\n"
	      "Drives I2C LED driver chips, through ledd if that is running.\n"
	      "\n"
	      "Everyday commands:\n",
	      to);
	for (size_t i = 0; command_at(i, &command); i++) {
		if (command.run == command_chips)
			fputs("\nCommands for the chip and its wiring:\n", to);
		fprintf(to, "  %-12s%s\n", command.name, command.help.summary);
	}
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
	      "  ledctl -d aw21036@1:0x34,rext=4k,current=15mA set rgb:1 orange\n"
	      "  ledctl --sim set ring:1-6 teal\n"
	      "\n"
	      "Exit status: 0 done, 1 the bus, chip or ledd failed, 2 bad input, 3 a fault was "
	      "found.\n",
	      to);
}

int print_help_on(const char *name, const char *argument, struct error *error)
{
	const struct effect *effect = effect_find(name);
	struct command command;

	if (command_find(name, &command, error) == 0) {
		printf("Usage: ledctl [OPTION...] %s%s%s\n\n", command.name,
		       *command.help.usage ? " " : "", command.help.usage);
		printf("%c%s.\n%s", command.help.summary[0] - 'a' + 'A', command.help.summary + 1,
		       command.help.details);
		if (command.syntax.keys & KEY_BIT(KEY_EFFECT))
			print_scene_keys(&command, argument);
		printf("\nExample:\n  %s\n", command.help.example);
		return 0;
	}
	if (!effect)
		return -EINVAL;
	printf("Usage: ledctl [OPTION...] play %s [KEY=VALUE...]\n\n"
	       "%s is an effect, which ledd.ini(5) describes.\n",
	       effect->name, effect->name);
	print_keys(effect, 0);
	return 0;
}
