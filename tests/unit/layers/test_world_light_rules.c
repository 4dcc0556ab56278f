/* The rules of switching and dimming, each after a random past, as the pins show them. */
#include <math.h>
#include <string.h>

#include "lib/chips/common/shared_fade.h"
#include "rig/world_lights.h"
#include "util/text.h"

#define SEEDS 60
#define ALL UINT64_MAX

static void begin(const char *lines)
{
	world_start(home_ini(false, lines));
	home_use(world_random(14));
}

static bool is_on(const struct home_light *light)
{
	return json_is_true(home_status(light, "on"));
}

static double brightness_of(const struct home_light *light)
{
	return json_number_value(home_status(light, "brightness"));
}

static const char *list_layers(void)
{
	const struct layer *layer = NULL;
	char text[4096] = "";

	for (size_t i = 0; (layer = stack_at(&world.show->stack, i)); i++)
		text_append(text, sizeof(text), "%s %s; ", layer->name, layer->source.words);
	return scratch_text("%s", text);
}

static void off_hides_and_on_undoes_it(void)
{
	const struct home_light *light = home_pick();
	char layers[4096];

	begin("");
	home_ask("on %s", light->name);

	const struct home_pins before = home_pins();

	text_copy(layers, sizeof(layers), list_layers());
	home_ask("off %s", light->name);
	seed_expect(!(home_lit() & light->pins) && !is_on(light), "it is not off");
	seed_expect(strcmp(layers, list_layers()) == 0, "the layers are now %s", list_layers());
	home_expect(&before, ~light->pins, 0.001);
	home_ask("on %s", light->name);
	home_expect(&before, ALL, 0);
	home_ask("off %s", light->name);
	for (unsigned i = 0; i < 4; i++) {
		home_ask(i < 3 ? "stop l%u" : "stop manual", i);
		seed_expect(!(home_lit() & light->pins), "stop has lit it");
	}
}

static void only_a_new_request_of_priority_50_shows_on_what_is_off(void)
{
	const struct home_light *light = home_pick();

	begin("");
	home_ask("on %s brightness=50%%", light->name);
	home_ask("play hop target=%s", light->name);
	home_ask("off %s", light->name);
	home_ask("set %s on priority=%u", light->name, world_random(50));
	home_ask("play duo layer=low priority=%u target=%s", world_random(50), light->name);
	seed_expect(!(home_lit() & light->pins), "a lower layer shows");
	home_ask(world_random(2) ? "set %s on duration=1s" : "play solid target=%s duration=1s",
		 light->name);
	seed_expect((home_lit() & light->pins) && is_on(light), "a new layer does not show");
	world_pass(2 * SECOND);
	seed_expect(!(home_lit() & light->pins), "it is lit after the layer's end");
	world_pass(10 * SECOND);
	seed_expect(world_layer("mate") && !(home_lit() & light->pins), "what followed shows");
}

static void off_all_and_on_all_give_the_same_picture(void)
{
	begin("");
	if (!home_lit())
		home_ask("on %s", home_pick()->name);

	const struct home_pins before = home_pins();

	for (unsigned i = 1 + world_random(2); i-- > 0;)
		home_ask(world_random(2) ? "off all" : "off");
	seed_expect(!home_lit(), "something is lit");
	home_ask(world_random(2) ? "on all" : "on");
	home_expect(&before, ALL, 0);

	for (unsigned i = 0; i < HOME_LIGHTS; i++)
		home_ask(world_random(2) ? "off %s" : "set %s off", home_lights[i].name);
	home_ask("off aw21036:30");
	home_ask("off all");
	home_ask("on all");
	for (unsigned i = 0; i < HOME_LIGHTS; i++)
		seed_expect(is_on(&home_lights[i]) || strstr("inner spark", home_lights[i].name),
			    "%s is off", home_lights[i].name);
}

static void a_bare_off_ends_notices_and_stop_all_forgets(void)
{
	const struct home_light *light = home_pick();

	world_start(home_ini(false, ""));
	home_ask("on %s", light->name);

	const struct home_pins fresh = home_pins();

	home_use(world_random(14));
	home_ask("set %s on priority=%u layer=notice", light->name, 51 + world_random(200));
	home_ask("off all");
	seed_expect(home_lit() && !(home_lit() & ~light->pins), "the notice is not alone");
	home_ask("off");
	seed_expect(!home_lit() && !world_layer("notice"), "the notice goes on");
	home_ask("stop all");
	seed_expect(!home_lit(), "stop all has lit something");
	home_ask("on %s", light->name);
	home_expect(&fresh, ALL, 0);
}

static void each_channel_has_the_dimmer_that_was_last_set(void)
{
	unsigned percent[HOME_PINS];

	world_start(home_ini(false, ""));
	home_ask("set all on aw21036:17-23 on");
	home_ask("brightness all 100");

	const struct home_pins full = home_pins();
	struct home_pins expected = full;

	for (unsigned i = 0; i < HOME_PINS; i++)
		percent[i] = 100;
	for (unsigned turn = 0; turn < 8; turn++) {
		const struct home_light *light = home_pick();
		const unsigned level = 1 + world_random(100);

		home_ask("brightness %s %u%%", light->name, level);
		for (unsigned i = 0; i < HOME_PINS; i++) {
			percent[i] = light->pins >> i & 1 ? level : percent[i];
			expected.ma[i] = full.ma[i] * pow(percent[i] / 100.0, 2.2);
		}
		home_expect(&expected, ALL, 0.005);
	}
	for (const struct home_light *light = home_lights; light < home_lights + HOME_LIGHTS;
	     light++) {
		unsigned most = 0;

		for (unsigned i = 0; i < HOME_PINS; i++)
			most = light->pins >> i & 1 && percent[i] > most ? percent[i] : most;
		seed_expect(brightness_of(light) == most, "%s is not at %u%%", light->name, most);
	}
}

static void a_step_stops_at_one_percent_and_on_leaves_zero(void)
{
	const struct home_light *light = home_pick();
	const unsigned level = 1 + world_random(100);

	begin("");
	home_ask("on %s color=on brightness=%u%%", light->name, level);

	const struct home_pins before = home_pins();

	home_ask("brightness %s 0", light->name);
	home_ask("brightness %s -5", light->name);
	seed_expect(!is_on(light) && !(home_lit() & light->pins), "it is on at 0%%");
	home_ask(world_random(2) ? "on %s" : "toggle %s", light->name);
	home_expect(&before, ALL, 0);
	for (unsigned i = 0; i < 10; i++) {
		home_ask("brightness %s -%u%%", light->name, 10 + world_random(90));
		home_ask("brightness -%u%%", 10 + world_random(90));
	}
	seed_expect(brightness_of(light) == 1 && percent_of(world.show->brightness) == 1,
		    "not at 1%%");
	seed_expect(is_on(light) && (home_lit() & light->pins), "steps have darkened it");
}

static void on_shows_the_last_whole_colour_but_not_over_a_monitor(void)
{
	static const char *const others[] = {
		"set %s off",		"set %s teal duration=1h", "blink %s teal period=1h",
		"play amber target=%s", "set %s teal priority=60", "on %s scene=amber"};
	const struct home_light *light = &home_lights[3 + world_random(HOME_LIGHTS - 3)];

	begin("[monitor load]\nsource=cpu\ntarget=ring:4");
	home_ask("stop all fade=0s");
	home_ask(world_random(2) ? "set %s %s" : "on %s color=%s", light->name, home_color());

	const struct home_pins before = home_pins();

	for (unsigned i = world_random(4); i-- > 0;)
		home_ask(world_pick(others), light->name);
	if (strstr("span pair", light->name))
		home_ask("set %s:1 teal", light->name);
	home_ask("stop manual");
	home_ask("stop amber");
	home_ask("on %s", light->name);
	home_expect(&before, ALL, 0);
	home_ask("on all");
	home_ask("on ring");
	seed_expect(!(home_lit() & home_lights[0].pins), "on has covered a monitor's light");
}

static void status_given_back_to_on_restores_a_light(void)
{
	static const char *const ways[] = {"set %s %s",
					   "set %s %s brightness=40%%",
					   "on %s color=%s",
					   "on %s color=%s scene=slow",
					   "on %s color=%s scene=amber",
					   "play solid target=%s color=%s"};
	const struct home_light *light = home_pick();
	char color[16];
	char scene[64];

	begin("");
	home_ask("brightness %s %u.5%%", light->name, world_random(100));
	home_ask(world_pick(ways), light->name, home_color());

	const struct home_pins before = home_pins();
	const double level = brightness_of(light);
	const json_int_t kelvin = json_integer_value(home_status(light, "kelvin"));
	const char *text = json_string_value(home_status(light, "scene"));

	text_copy(scene, sizeof(scene), text ? text : "none");
	text = kelvin ? scratch_text("%dK", (int)kelvin)
		      : json_string_value(home_status(light, "color"));
	seed_expect(text, "status has no colour");
	text_copy(color, sizeof(color), text);
	home_use(world_random(8));
	home_ask("on %s color=%s scene=%s brightness=%g%%", light->name, color, scene, level);
	/* A colour has eight bits to each part. */
	home_expect(&before, light->pins, 0.005);
}

static struct {
	struct home_pins least;
	struct home_pins most;
	bool may_dip; /* a level that is made of two registers does so between their writes */
} seen;

static void note_pins(bool counts_dips)
{
	const struct home_pins pins = home_pins();

	for (unsigned i = 0; i < HOME_PINS; i++) {
		if (counts_dips)
			seen.least.ma[i] = fmin(seen.least.ma[i], pins.ma[i]);
		seen.most.ma[i] = fmax(seen.most.ma[i], pins.ma[i]);
	}
}

static void note_transfer(unsigned board)
{
	(void)board;
	note_pins(!seen.may_dip);
}

/* The parts of a dim pixel are rounded together, so one may move a step as the others change. */
static double rounding_at(unsigned pin, double ma)
{
	const double step = 15.0 / 255 / (seen.may_dip && pin < boards[AW21036].pins ? 255 : 1);

	return ma < 17 * step ? fmax(step, 0.03 * ma) : 0.03 * ma;
}

static void no_pin_passes_both_ends_of_an_on(void)
{
	static const char *const fades[] = {"set %s orange fade=2s",
					    "set %s 6000K fade=3s",
					    "off %s fade=2s",
					    "off %s fade=1s",
					    "brightness %s 5%% fade=2s",
					    "brightness %s 100%% fade=3s",
					    "on %s color=blue fade=2s",
					    "play amber target=%s fade=2s",
					    "stop amber fade=2s"};
	static const char *const scenes[] = {"", "", "scene=none", "scene=amber", "scene=slow"};
	const struct home_light *light = home_pick();

	seen.may_dip = world_random(2);
	home_start_with_dimming(seen.may_dip ? "auto" : "pwm");
	home_use(world_random(14));
	for (unsigned i = 1 + world_random(3); i-- > 0;) {
		home_ask(world_pick(fades), world_random(3) ? light->name : "all");
		world_pass(world_random(900) * MILLISECOND);
	}

	const struct home_pins start = seen.least = seen.most = home_pins();
	/* The pins of a shared fade first catch up with the picture at which it is cut short. */
	const double lag = seen.may_dip && world_output(AW21036)->wanted.light.is_passing
				   ? SHARED_FADE_LAG
				   : 1;

	world.after_transfer = note_transfer;
	home_ask("on %s %s %s brightness=%u%% fade=%ums", light->name,
		 world_random(2) ? scratch_text("color=%s", home_color()) : "", world_pick(scenes),
		 1 + world_random(100), 500 * world_random(4));
	for (unsigned tick = 0; tick < 80; tick++) {
		if (world_is_settled())
			note_pins(true);
		world_pass(50 * MILLISECOND);
	}
	world.after_transfer = NULL;

	const struct home_pins end = home_pins();

	for (unsigned i = 0; i < HOME_PINS; i++) {
		const double own_lag = i < boards[AW21036].pins ? lag : 1;
		const double most = fmax(start.ma[i] * own_lag, end.ma[i]);
		const double least = fmin(start.ma[i] / own_lag, end.ma[i]);

		seed_expect(!(light->pins >> i & 1) ||
				    (seen.most.ma[i] <= most + rounding_at(i, most) &&
				     seen.least.ma[i] >= least - rounding_at(i, least)),
			    "pin %u went from %g to %g mA by way of %g and %g", i + 1, start.ma[i],
			    end.ma[i], seen.least.ma[i], seen.most.ma[i]);
	}
}

static void (*rule)(void);

static void run_and_stop(void)
{
	rule();
	world_kill();
}

static void check_rule(void **state)
{
	rule = *(void (**)(void)) * state;
	seeds_run(run_and_stop, SEEDS);
}

#define RULE(function)                                                                             \
	{                                                                                          \
#function, check_rule, NULL, NULL, &(void (*)(void))                               \
		{                                                                                  \
			function                                                                   \
		}                                                                                  \
	}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RULE(off_hides_and_on_undoes_it),
		RULE(only_a_new_request_of_priority_50_shows_on_what_is_off),
		RULE(off_all_and_on_all_give_the_same_picture),
		RULE(a_bare_off_ends_notices_and_stop_all_forgets),
		RULE(each_channel_has_the_dimmer_that_was_last_set),
		RULE(a_step_stops_at_one_percent_and_on_leaves_zero),
		RULE(on_shows_the_last_whole_colour_but_not_over_a_monitor),
		RULE(no_pin_passes_both_ends_of_an_on),
		RULE(status_given_back_to_on_restores_a_light),
	};

	return run_in_world(tests);
}
