#include "cli/scene_help.h"

#include <stdio.h>

#include "scene/keys.h"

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
		snprintf(usage, sizeof(usage), "%s=%s", scene_keys[key], scene_key_help[key].form);
		printf("  %-23s%s\n", usage, scene_key_help[key].purpose);
	}
}

static void print_effects(void)
{
	puts("\nEffects, and the keys that only some of them use:");
	for (size_t i = 0; effect_at(i); i++) {
		printf("  %-9s", effect_at(i)->name);
		for (int key = 0; key < KEY_COUNT; key++)
			if (effect_at(i)->keys & KEY_BIT(key))
				printf(" %s", scene_keys[key]);
		putchar('\n');
	}
}

void scene_help_print_keys(const char *command, const struct syntax *syntax, const char *scene)
{
	const struct effect *own = effect_find(command);
	const struct effect *named = scene ? effect_find(scene) : NULL;

	if (!(syntax->keys & KEY_BIT(KEY_EFFECT)))
		return;
	if (syntax->operands == OPERANDS_PAIRS) {
		print_keys(own ? own : effect_at(0), SPELT_OUT);
		return;
	}
	print_keys(named, 0);
	if (!named)
		print_effects();
}

void scene_help_print_effect(const struct effect *effect)
{
	printf("Usage: ledctl [OPTION...] play %s [KEY=VALUE...]\n\n"
	       "%s is an effect, which ledd.ini(5) describes.\n",
	       effect->name, effect->name);
	print_keys(effect, 0);
}
