/* Requests, time and reloads in a long random sequence, which is the same on every run. */
#include <string.h>

#include "rig/fixture_show.h"

#define SCENES                                                                                     \
	"[scene a]\ntarget = ring\neffect = spin\nfade = 40ms\nduration = 90ms\nthen = b\n"        \
	"[scene b]\nlayer = state\neffect = blink\nperiod = 60ms\nrepeat = 2\nthen = a\nwith = "   \
	"c\n"                                                                                      \
	"[scene c]\ntarget = top:rgb\ncolor = teal\nfade = 70ms\nwith = d\n"

static const char *const configs[] = {
	STAGE_LIGHTS SCENES "[scene d]\ntarget = led\nduration = 50ms\nthen = b\n",
	STAGE_LIGHTS SCENES "[scene d]\nwith = idle\n[ledd]\nstartup = b\nbudget = 50mA\n",
	STAGE_TOP "[light ring]\nchannels = top:1-6\n" SCENES "[scene d]\n[ledd]\nstartup = idle\n",
	STAGE_SIDE,
};

static const char *const requests[] = {
	"play a",	"play b",
	"play c",	"play d",
	"play idle",	"play error",
	"set ring red", "set ring:1 blue led 9",
	"blink all on", "breathe dot+lamp gold",
	"off ring:2",
};

static const char *const keys[] = {
	"",
	"",
	"",
	"fade=80ms",
	"duration=70ms",
	"duration=30ms then=c",
	"with=b",
	"with=a+mute",
	"layer=state",
	"layer=c",
	"priority=49",
	"priority=51",
};

static const char *const others[] = {
	"stop a",	"stop c",
	"stop state",	"stop manual",
	"stop all",	"off",
	"use side",	"use",
	"frame led 44", "frame ring:1 010203",
	"release",	"stream timeout=50ms priority=51",
	"status",
};

static size_t roll(size_t sides)
{
	static uint32_t dice;

	dice = dice * 1664525 + 1013904223;
	return (dice >> 8) % sides;
}

#define ONE_OF(list) (list)[roll(ARRAY_SIZE(list))]

static void assert_stack_is_sound(void)
{
	struct layer *const *layers = stage.show->stack.layers;
	const size_t count = stage.show->stack.count;

	for (size_t i = 0; i < count; i++) {
		bool has_parent = !layers[i]->parent;

		assert_true(i == 0 || layers[i - 1]->priority <= layers[i]->priority);
		for (size_t j = 0; j < count; j++) {
			if (j == i || layers[j]->fade.ending || layers[i]->fade.ending)
				continue;
			has_parent |= layers[j]->serial == layers[i]->parent;
			assert_true(layers[i]->serial != layers[j]->serial);
		}
		assert_true(has_parent || layers[i]->fade.ending);
	}
}

/* A tick that the show did not ask for must find nothing to change. */
static void assert_no_tick_was_missed(void)
{
	static uint16_t before[2 * CHIPCTL_MAX_CHANNELS];
	const size_t size = stage.show->stack.canvas.channels * sizeof(*before);

	memcpy(before, stage.show->stack.canvas.levels, size);
	show_tick(stage.show, stage.now);
	assert_memory_equal(before, stage.show->stack.canvas.levels, size);
}

static void the_stack_stays_sound_and_no_change_is_missed(void **state)
{
	(void)state;
	stage_open(configs[0]);
	for (unsigned i = 0; i < 20000; i++) {
		const char *request = ONE_OF(requests);
		const char *key = ONE_OF(keys);

		if (roll(40) == 0) {
			stage_reload(ONE_OF(configs));
			stage.session.selected = NO_DEVICE;
		} else {
			stage_try(roll(3) ? scratch_text("%s %s %s", request, key, ONE_OF(keys))
					  : ONE_OF(others));
		}
		assert_stack_is_sound();
		stage_pass((1 + roll(4)) * 10 * MILLISECOND);
		assert_stack_is_sound();
		assert_no_tick_was_missed();
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_stack_stays_sound_and_no_change_is_missed),
	};

	return run_on_stage(tests);
}
