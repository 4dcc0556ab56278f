/* Home Assistant's commands on a show in virtual time, where moving pictures can be compared too.
 */
#include <math.h>
#include <string.h>

#include "daemon/mqtt/queue.h"
#include "daemon/mqtt/retained.h"
#include "protocol/describe.h"
#include "rig/fixture_show.h"
#include "util/text.h"

#define LIGHTS                                                                                     \
	STAGE_TOP "[light ring]\nchannels = top:1-6\n"                                             \
		  "[light lamp]\nchannels = top:7-10\norder = rgbw\n"                              \
		  "[light warm]\nchannels = top:11-14\norder = rgbw\nwhite = 3000K\n"              \
		  "[light desk]\nchannels = top:15-16\norder = wc\n"                               \
		  "[light led]\nchannels = top:17\norder = mono\n"                                 \
		  "[light link]\nchannels = top:18-19\norder = rg\n"                               \
		  "[scene pulse]\neffect = breathe\nperiod = 1s\n"
#define PINS 19
#define RING_BLUE 3
#define LED_PIN 17
#define SAMPLES 4
/* Home Assistant keeps a brightness and each part of a colour as a byte. */
#define BYTE_ERROR 260

struct film {
	uint16_t levels[SAMPLES][PINS];
};

static const struct node node = {"n", "Hall", "ha"};
static struct entities entities;
static struct queue queue;
static unsigned short random_state[3];

static unsigned pick(unsigned count)
{
	return (unsigned)nrand48(random_state) % count;
}

#define pick_from(array) ((array)[pick(ARRAY_SIZE(array))])

static void follow_ledd(void)
{
	json_t *list = describe_scenes(stage.show->config);
	json_t *status = describe_status(stage.show, NO_DEVICE, stage.now);
	struct error error;

	assert_int_equal(entities_read(&entities, list, status, &error), 0);
	json_decref(list);
	json_decref(status);
}

static void begin(unsigned seed)
{
	memcpy(random_state, (unsigned short[]){0x330e, (unsigned short)seed, 0},
	       sizeof(random_state));
	stage_open(LIGHTS);
	follow_ledd();
}

static void ledctl(const char *request)
{
	run_ok(request);
	follow_ledd();
}

/* The payload is written with single quotes. */
static void post(const char *light, const char *payload)
{
	const struct entity *entity = entities_find(&entities, light);
	struct command command;
	struct error error = {""};
	char text[256];

	text_copy(text, sizeof(text), payload);
	for (char *c = text; (c = strchr(c, '\''));)
		*c = '"';
	command_read(&entities, entity, text, strlen(text), &command, &error);
	assert_string_equal(error.text, "");
	assert_int_equal(queue_add(&queue, entity, &command, &error), 0);
}

static void drain(void)
{
	struct command_requests requests;

	while (queue_take(&queue, &entities, &requests))
		for (size_t i = 0; i < requests.count; i++)
			ledctl(requests.lines[i]);
	queue_clear(&queue);
}

static void call(const char *light, const char *payload)
{
	post(light, payload);
	drain();
}

/* Restoring sends the members of the report, and the bridge passes over `color_mode`. */
static void save_report(const char *light, char text[256])
{
	json_t *messages = retained_describe(&node, &entities, true);
	char *report = document_format(
		json_object_get(messages, scratch_text("ledd/n/%s/state", light)), JSON_COMPACT);

	text_copy(text, 256, report);
	free(report);
	json_decref(messages);
}

static unsigned level_of(unsigned pin)
{
	return canvas_levels(&stage.show->stack.canvas, 0)[pin - 1];
}

/* Starts after the longest fade of a scene. */
static struct film record(void)
{
	struct film film;

	stage_pass(3 * SECOND);
	for (unsigned sample = 0; sample < SAMPLES; sample++) {
		stage_pass(170 * MILLISECOND);
		for (unsigned pin = 1; pin <= PINS; pin++)
			film.levels[sample][pin - 1] = (uint16_t)level_of(pin);
	}
	stage_pass(20 * MILLISECOND);
	return film;
}

static void assert_same_film(const struct film *a, const struct film *b, int error,
			     const char *story)
{
	for (unsigned sample = 0; sample < SAMPLES; sample++)
		for (unsigned pin = 0; pin < PINS; pin++)
			if (abs(a->levels[sample][pin] - b->levels[sample][pin]) > error)
				assert_string_equal(scratch_text("%s: pin %u has %u, not %u", story,
								 pin + 1, b->levels[sample][pin],
								 a->levels[sample][pin]),
						    "");
}

static void set_at_random(const char *light)
{
	static const char *const colors[] = {"red",   "orange", "pink",	    "white",  "2200K",
					     "4321K", "10%",	"80000040", "#402810"};

	ledctl(scratch_text("on %s color=%s brightness=%.2f%%", light, pick_from(colors),
			    (1 + pick(255)) / 2.55));
}

static void change_at_random(const char *light)
{
	static const char *const changes[][2] = {
		{"off ", ""},
		{"blink ", " blue period=300ms"},
		{"play night target=", ""},
		{"brightness ", " 0"},
		{"set ", " 5%"},
		{"play rainbow target=", ""},
	};

	set_at_random(light);
	for (unsigned count = pick(3); count > 0; count--) {
		const char *const *change = pick_from(changes);

		ledctl(scratch_text("%s%s%s", change[0], light, change[1]));
	}
}

static void restore_after_a_change(unsigned seed, size_t index, const char *effect)
{
	char light[NAME_SIZE];
	char saved[256];

	begin(seed);
	text_copy(light, sizeof(light), entities.list[index].name);
	set_at_random(light);
	call(light, scratch_text("{'state':'ON','effect':'%s'}", effect));
	save_report(light, saved);

	const struct film before = record();

	/* A cycle that still ran would go on, and so be elsewhere than in the first film. */
	change_at_random(light);
	ledctl(scratch_text("stop %s", effect));
	stage_pass(2 * SECOND);
	call(light, saved);

	const struct film after = record();

	assert_same_film(&before, &after, BYTE_ERROR,
			 scratch_text("seed %u, %s, %s", seed, light, saved));
}

static void a_report_that_is_sent_back_restores_every_light_and_effect(void **state)
{
	unsigned seed = 0;

	(void)state;
	begin(0);

	json_auto_t *effects = entities_list_effects(&entities);

	for (size_t light = 0; light < entities.light_count; light++) {
		for (unsigned round = 0; round < 20; round++)
			restore_after_a_change(++seed, light, "off");
		for (size_t i = 0; i < json_array_size(effects); i++)
			restore_after_a_change(++seed, light,
					       json_string_value(json_array_get(effects, i)));
	}
	assert_true(seed > 200);
}

static const char *random_command(const char *light)
{
	static const char *const states[] = {"ON", "ON", "ON", "OFF"};
	static const char *const effects[] = {"off", "night", "solid", "idle"};
	static char text[256];

	snprintf(text, sizeof(text), "{'state':'%s'", pick_from(states));
	if (pick(6) == 0)
		return "{'state':'TOGGLE'}";
	if (pick(2))
		text_append(text, sizeof(text), ",'brightness':%u", 1 + pick(255));
	if (pick(3) == 0 && strcmp(light, "led") != 0)
		text_append(text, sizeof(text), ",'color_temp':%u", 2000 + pick(5000));
	if (pick(3) == 0)
		text_append(text, sizeof(text), ",'effect':'%s'", pick_from(effects));
	text_append(text, sizeof(text), "}");
	return text;
}

/* Gives what the lights show at once, and after another ON. */
static void play_burst(unsigned seed, bool is_merged, struct film films[2])
{
	static const char *const lights[] = {"ring", "desk", "led"};

	begin(seed);
	for (unsigned i = 0; i < 8; i++) {
		const char *light = pick_from(lights);

		post(light, random_command(light));
		if (!is_merged)
			drain();
	}
	assert_true(queue.count <= ARRAY_SIZE(lights));
	drain();
	films[0] = record();
	for (size_t i = 0; i < ARRAY_SIZE(lights); i++)
		call(lights[i], "{'state':'ON'}");
	films[1] = record();
}

static void merged_commands_end_as_they_would_one_by_one(void **state)
{
	(void)state;
	for (unsigned seed = 0; seed < 200; seed++) {
		struct film single[2];
		struct film merged[2];

		play_burst(seed, false, single);
		play_burst(seed, true, merged);
		assert_same_film(&single[0], &merged[0], 0, scratch_text("seed %u", seed));
		assert_same_film(&single[1], &merged[1], 0,
				 scratch_text("seed %u, on again", seed));
	}
}

static void on_during_a_fade_out_ramps_from_where_the_light_is(void **state)
{
	(void)state;
	begin(0);
	call("ring", "{'state':'ON','brightness':26}");
	call("ring", "{'state':'OFF','transition':10}");
	stage_pass(SECOND);

	unsigned last = level_of(1);

	call("ring", "{'state':'ON','brightness':255,'transition':3}");
	for (unsigned tick = 0; tick < 302; tick++) {
		stage_pass(10 * MILLISECOND);
		assert_in_range(level_of(1), last, last + 500);
		last = level_of(1);
	}
	assert_int_equal(last, FULL_LEVEL);
}

static void a_dim_blue_is_never_brighter_on_its_way_to_a_sunrise(void **state)
{
	(void)state;
	begin(0);
	ledctl("on ring color=blue brightness=10%");
	stage_pass(SECOND);

	const unsigned blue = level_of(RING_BLUE);

	call("ring", "{'state':'ON','effect':'sunrise','brightness':255}");
	for (unsigned tick = 0; tick < 400; tick++) {
		stage_pass(10 * MILLISECOND);
		assert_true(level_of(1) <= blue && level_of(RING_BLUE) <= blue);
	}
	assert_int_equal(level_of(RING_BLUE), 0);
}

static void assert_ring_settles_on(const char *color)
{
	stage_pass(2 * SECOND);
	assert_shown("ring:1", color);
}

static void a_bare_effect_and_no_effect_have_the_lights_colour(void **state)
{
	(void)state;
	begin(0);
	call("ring", "{'state':'ON','color':{'r':0,'g':0,'b':255}}");
	call("ring", "{'state':'ON','effect':'rainbow'}");
	call("ring", "{'state':'ON','effect':'solid'}");
	assert_ring_settles_on("0000ff");
	call("ring", "{'state':'ON','color':{'r':0,'g':255,'b':0},'effect':'None'}");
	assert_ring_settles_on("00ff00");
	call("ring", "{'state':'ON','color':{'r':255,'g':0,'b':0},'effect':'off'}");
	call("ring", "{'state':'OFF'}");
	call("ring", "{'state':'ON','effect':'breathe'}");
	assert_ring_settles_on("ff0000");
}

static void off_ends_a_flash(void **state)
{
	(void)state;
	begin(0);
	call("ring", "{'state':'ON','flash':10}");
	stage_pass(100 * MILLISECOND);
	assert_shown("ring:1", "ffffff");
	call("ring", "{'state':'OFF'}");
	stage_pass(500 * MILLISECOND);
	assert_shown("ring:1", "000000");
	assert_still();
}

static void a_white_lights_brightness_is_its_whole_level(void **state)
{
	static const char *const between[] = {"on led", "off led", "on led scene=solid"};
	char report[256];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(between); i++) {
		begin(0);
		ledctl("set led 10%");
		save_report("led", report);
		assert_has(report, "\"brightness\":26,");
		ledctl(between[i]);
		call("led", "{'state':'ON','brightness':255}");
		stage_pass(SECOND);
		assert_int_equal(level_of(LED_PIN), FULL_LEVEL);
	}
	save_report("led", report);
	assert_has(report, "\"brightness\":255,\"effect\":\"solid\"");

	ledctl("set desk 40%");
	call("desk", "{'state':'ON','color_temp':2700}");
	stage_pass(SECOND);
	assert_shown("top:15-16", "102 0");
}

static void a_brightness_only_dims_what_is_not_the_lights_own_colour(void **state)
{
	static const char *const pictures[] = {"play night target=led",
					       "set led 56 until=disconnect"};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(pictures); i++) {
		begin(0);
		ledctl(pictures[i]);
		call("led", "{'state':'ON','brightness':128}");
		stage_pass(SECOND);
		assert_shown("led", "28");
	}
}

static void a_brightness_leaves_the_times_of_a_pattern_at_full_level_alone(void **state)
{
	(void)state;
	begin(0);
	ledctl("blink desk ba00ba00 period=1min");
	call("desk", "{'state':'ON','brightness':128}");
	for (unsigned step = 0; step < 10; step++) {
		stage_pass(300 * MILLISECOND);
		assert_shown("top:15-16", "93 93");
	}
}

static int tear_down(void **state)
{
	entities_free(&entities);
	return stage_tear_down(state);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_report_that_is_sent_back_restores_every_light_and_effect),
		cmocka_unit_test(merged_commands_end_as_they_would_one_by_one),
		cmocka_unit_test(on_during_a_fade_out_ramps_from_where_the_light_is),
		cmocka_unit_test(a_dim_blue_is_never_brighter_on_its_way_to_a_sunrise),
		cmocka_unit_test(a_bare_effect_and_no_effect_have_the_lights_colour),
		cmocka_unit_test(off_ends_a_flash),
		cmocka_unit_test(a_white_lights_brightness_is_its_whole_level),
		cmocka_unit_test(a_brightness_only_dims_what_is_not_the_lights_own_colour),
		cmocka_unit_test(a_brightness_leaves_the_times_of_a_pattern_at_full_level_alone),
	};

	return cmocka_run_group_tests(tests, stage_set_up, tear_down);
}
