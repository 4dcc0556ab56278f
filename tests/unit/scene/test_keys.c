/* What the tables of scene keys and effects claim. */
#include "rig/fixture_show.h"
#include "scene/motion.h"
#include "util/hash.h"

#define PIXELS 5

/* Two values for each key that an effect may ignore. */
static const char *const values[KEY_COUNT][2] = {
	[KEY_COLOR] = {"800000+0000ff", "002000+404000"},
	[KEY_STEP] = {"blue+hold=300ms", "lime+hold=300ms"},
	[KEY_PERIOD] = {"700ms", "1100ms"},
	[KEY_RISE] = {"300ms", "700ms"},
	[KEY_ON] = {"300ms", "700ms"},
	[KEY_FALL] = {"300ms", "700ms"},
	[KEY_OFF] = {"300ms", "700ms"},
	[KEY_STAGGER] = {"100ms", "300ms"},
	[KEY_TAIL] = {"30%", "70%"},
	[KEY_BOUNCE] = {"yes", "no"},
	[KEY_FROM] = {"30%", "70%"},
	[KEY_VALUE] = {"30%", "70%"},
};

/* Hashes five seconds of an effect, on colour pixels and on single LEDs. */
static uint32_t pictures(const struct effect *effect, enum scene_key key, const char *value)
{
	struct scene_params params = params_default();
	enum scene_key culprit = KEY_COUNT;
	struct error error;
	uint32_t hash = HASH_START;

	assert_int_equal(scene_key_set(KEY_EFFECT, effect->name, &params, &error), 0);
	assert_int_equal(scene_key_set(KEY_STEP, "40%+hold=200ms", &params, &error), 0);
	assert_int_equal(scene_key_set(KEY_STEP, "red+fade=400ms", &params, &error), 0);
	if (key != KEY_COLOR)
		assert_int_equal(scene_key_set(KEY_COLOR, "orange+teal", &params, &error), 0);
	assert_int_equal(scene_key_set(key, value, &params, &error), 0);
	if (key == KEY_PERIOD)
		assert_int_equal(scene_key_set(KEY_FROM, "0%", &params, &error), 0);
	assert_int_equal(params_finish(&params, &culprit, &error), 0);
	if (key == KEY_RISE || key == KEY_FALL) {
		struct scene_params last = params;

		params.value = FULL_LEVEL / 2;
		last.value = key == KEY_RISE ? FULL_LEVEL / 4 : FULL_LEVEL / 4 * 3;
		motion_approach(&params, &last, 0);
	}
	for (uint64_t time = 0; time < 5 * SECOND; time += 70 * MILLISECOND) {
		for (size_t i = 0; i < PIXELS; i++) {
			const struct pixel_value shown[] = {
				motion_pixel(&params, i, PIXELS, 1, time),
				motion_pixel(&params, i, PIXELS, 3, time)};

			hash = hash_add(hash, shown[0].level[0]);
			hash = hash_add(hash, pixel_value_rgb(shown[1]));
		}
	}
	params_free(&params);
	return hash;
}

static const char *claim(const struct effect *effect, enum scene_key key, bool used)
{
	return scratch_text("%s %s %s", effect->name, used ? "uses" : "ignores",
			    scene_keys[key].name);
}

static void an_effect_lists_exactly_the_keys_that_change_its_picture(void **state)
{
	(void)state;
	for (const struct effect *effect = scene_effects; effect->name; effect++) {

		for (enum scene_key key = 0; key < KEY_COUNT; key++) {
			/* A key without values above must be one that every effect uses. */
			const bool used =
				!values[key][0] || pictures(effect, key, values[key][0]) !=
							   pictures(effect, key, values[key][1]);

			if (used != scene_key_is_used(key, effect))
				assert_string_equal(claim(effect, key, used),
						    "what the table says");
		}
	}
}

static void none_takes_back_a_key_of_the_file(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS
		   "[scene brief]\ntarget = led\nrepeat = 1\nduration = 1s\nfade = 1s\n"
		   "then = night\nwith = mute\n");
	run_ok("play brief repeat=forever duration=none fade=none then=none with=none");
	assert_shown("led", "255");
	stage_pass(MINUTE);
	assert_layers("brief");
	assert_refused("play brief period=none", "is not a time");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_effect_lists_exactly_the_keys_that_change_its_picture),
		cmocka_unit_test(none_takes_back_a_key_of_the_file),
	};

	return run_on_stage(tests);
}
