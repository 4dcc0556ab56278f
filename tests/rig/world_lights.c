#include "rig/world_lights.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "protocol/describe.h"
#include "util/text.h"

#define PINS(first, count) (((UINT64_C(1) << (count)) - 1) << ((first)-1))
#define SIDE 36
#define BACK 56

const struct home_light home_lights[HOME_LIGHTS] = {
	{"ring", "channels=aw21036:1-12", PINS(1, 12)},
	{"inner", "channels=aw21036:4-6", PINS(4, 3)},
	{"spark", "channels=aw21036:1\norder=mono", PINS(1, 1)},
	{"span", "channels=aw21036:13-15,aw9120:11-13\nbrightness=60%",
	 PINS(13, 3) | PINS(SIDE + 11, 3)},
	{"lamp", "channels=aw21036:17-20\norder=grbw\nbalance=100%/80%/60%/90%", PINS(17, 4)},
	{"desk", "channels=aw21036:22-23\norder=wc", PINS(22, 2)},
	{"dot", "channels=aw9120:1-3", PINS(SIDE + 1, 3)},
	{"led", "channels=aw9120:8\norder=mono", PINS(SIDE + 8, 1)},
	{"pair", "channels=is31fl3196a:1-6", PINS(BACK + 1, 6)},
};

static const unsigned home_boards[] = {AW21036, AW9120, IS31};

static const char *make_ini(bool is_edited, const char *lines, const char *dimming)
{
	/* The first three share channels, so their order decides what `all` is. */
	static const unsigned edited_order[HOME_LIGHTS] = {8, 7, 0, 6, 1, 5, 4, 2, 3};
	static char ini[4096];

	snprintf(ini, sizeof(ini), "%s[ledd]\nhealth-interval=1h\nfps=20\n%s\n",
		 is_edited ? "[scene spare]\ncolor=teal\n" : "", lines);
	for (unsigned i = 0; i < ARRAY_SIZE(home_boards); i++) {
		const struct board *board = &boards[home_boards[is_edited ? 2 - i : i]];

		text_append(
			ini, sizeof(ini),
			"[device %s]\nchip=%s\nbus=%u\naddress=%x\ncurrent=15mA\ndimming=%s\n%s",
			board->part, board->part, FIRST_BUS + board->bus, board->address, dimming,
			board == &boards[AW21036] ? "rext=4k\n" : "");
	}
	for (unsigned i = 0; i < HOME_LIGHTS; i++) {
		const struct home_light *light = &home_lights[is_edited ? edited_order[i] : i];

		text_append(ini, sizeof(ini), "[light %s]\n%s\n", light->name, light->keys);
	}
	text_append(ini, sizeof(ini),
		    "%s[scene slow]\neffect=blink\nperiod=100h\nengine=host\n"
		    "[scene amber]\ncolor=ffa000\n"
		    "[scene hop]\ncolor=red\nduration=10s\nthen=duo\n"
		    "[scene duo]\ncolor=lime\nwith=mate\n[scene mate]\ncolor=blue\n",
		    is_edited ? "[light core]\nchannels=aw21036:7-9\n" : "");
	return ini;
}

const char *home_ini(bool is_edited, const char *lines)
{
	return make_ini(is_edited, lines, "auto");
}

void home_start_with_dimming(const char *dimming)
{
	world_start(make_ini(false, "", dimming));
}

const struct home_light *home_pick(void)
{
	return &world_pick(home_lights);
}

const char *home_color(void)
{
	static const char *const colors[] = {"red", "orange", "3000K",	  "5500K",
					     "40%", "on",     "ff000080", "20406000"};

	return world_random(2)
		       ? world_pick(colors)
		       : scratch_text("%02x%04x", 32 + world_random(224), world_random(65536));
}

static const char *pick_target(void)
{
	static const char *const others[] = {"all",	 "all",	   "",	      "ring:2",
					     "ring:1-3", "span:2", "dot+led", "aw21036:30"};

	return world_random(2) ? home_pick()->name : world_pick(others);
}

static const char *pick_level(void)
{
	static const char *const levels[] = {"0", "1%", "20%", "55%", "100%", "-30%", "+15%"};

	return world_pick(levels);
}

const char *home_command(void)
{
	static const char *const parts[] = {"ring:1", "ring:2-4", "span:1", "pair:2", "all"};
	static const char *const keys[] = {"", "", "", " brightness=50%", " fade=200ms"};
	static const char *const on_keys[] = {"scene=amber", "scene=none", "color=+400K",
					      "color=-900K fade=100ms"};

	switch (world_random(12)) {
	case 0:
	case 1:
		return scratch_text("set %s %s%s", home_pick()->name, home_color(),
				    world_pick(keys));
	case 2:
		return scratch_text("set %s %s", world_pick(parts),
				    world_random(3) ? home_color() : "off");
	case 3:
	case 4:
		return scratch_text("off %s", pick_target());
	case 5:
	case 6:
		return scratch_text("on %s", pick_target());
	case 7:
		return scratch_text("toggle %s", pick_target());
	case 8:
		return scratch_text("brightness %s %s", world_random(5) ? home_pick()->name : "all",
				    pick_level());
	case 9:
		return scratch_text("on %s brightness=%s", home_pick()->name, pick_level());
	case 10:
		return scratch_text("on %s color=%s", home_pick()->name, home_color());
	default:
		return scratch_text("on %s %s", home_pick()->name, world_pick(on_keys));
	}
}

void home_ask(const char *format, ...)
{
	char line[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	seed_tell("%s", line);

	const char *refusal = world_try(line);

	seed_expect(!*refusal, "%s: %s", line, refusal);
	world_pass(0);
	seed_expect(world_is_settled(), "%s: the chips have not confirmed it", line);
}

void home_use(unsigned count)
{
	static const char *const scenes[] = {"amber", "slow", "solid"};

	while (count-- > 0) {
		const unsigned kind = world_random(8);

		if (kind == 0)
			home_ask("play %s target=%s layer=l%u priority=%u", world_pick(scenes),
				 home_pick()->name, world_random(3), 40 + 10 * world_random(2));
		else if (kind == 1)
			home_ask("set %s %s duration=1h", home_pick()->name, home_color());
		else if (kind == 2 && world_random(2))
			home_ask("stop l%u", world_random(3));
		else
			home_ask("%s", home_command());
	}
	world_pass(SECOND);
}

struct home_pins home_pins(void)
{
	struct home_pins all = {{0}};
	struct sim_pin pins[SIM_MAX_PINS];
	unsigned count = 0;

	for (unsigned i = 0; i < ARRAY_SIZE(home_boards); i++) {
		const unsigned own = world_pins(home_boards[i], pins);

		for (unsigned pin = 0; pin < own; pin++)
			all.ma[count++] = pins[pin].on_ma * pins[pin].duty;
	}
	return all;
}

uint64_t home_lit(void)
{
	const struct home_pins pins = home_pins();
	uint64_t lit = 0;

	for (unsigned i = 0; i < HOME_PINS; i++)
		lit |= (uint64_t)(pins.ma[i] > 0) << i;
	return lit;
}

void home_expect(const struct home_pins *before, uint64_t pins, double tolerance)
{
	const struct home_pins now = home_pins();

	for (unsigned i = 0; i < HOME_PINS; i++)
		seed_expect(!(pins >> i & 1) || fabs(now.ma[i] - before->ma[i]) <= tolerance * 15,
			    "pin %u of the home has %g mA, not %g", i + 1, now.ma[i],
			    before->ma[i]);
}

const json_t *home_status(const struct home_light *light, const char *key)
{
	static json_t *lights;

	json_decref(lights);
	lights = describe_light_states(world.show, true, world.now);
	return json_object_get(
		json_array_get(lights, (size_t)devices_find_light(world.show->config, light->name)),
		key);
}
