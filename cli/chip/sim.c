/* `sim`: making a simulated chip fail, and looking at its pins. */
#include "cli/commands/commands.h"
#include "util/channels.h"

#define ROOM_CELSIUS 25
#define TOO_HOT_CELSIUS 170

static void print_pins(const json_t *answer)
{
	for_each_at (pin, answer, "pins")
		printf("%2.0f %7.3f mA = %6.3f mA for %5.1f%% of the time\n", number_at(pin, "pin"),
		       number_at(pin, "average_ma"), number_at(pin, "on_ma"),
		       100 * number_at(pin, "duty"));
}

static int show_pins(struct app *app)
{
	json_auto_t *answer = json_object();
	struct sim_pin pins[CHIPCTL_MAX_CHANNELS];
	const int result = chipctl_simulated_pins(app->device, pins);

	if (result < 0)
		return app_blame(app, app->device, result);
	for (unsigned i = 0; i < chipctl_channel_count(app->device); i++)
		document_append_at(&answer, "pins",
				   json_pack("{sisfsfsf}", "pin", i + 1, "average_ma",
					     pins[i].on_ma * pins[i].duty, "on_ma", pins[i].on_ma,
					     "duty", pins[i].duty));
	print_answer(app, answer, print_pins);
	return 0;
}

static int inject(struct app *app, int fault, uint32_t argument)
{
	return app_blame(app, app->device,
			 chipctl_inject(app->device, (enum sim_fault)fault, (int)argument));
}

static int inject_on_pins(struct app *app, int fault)
{
	const unsigned count = chipctl_channel_count(app->device);
	uint64_t pins = 0;

	if (app->count < 3 || !channels_parse(app->words[2], count, &pins))
		return refuse(&app->error, "sim %s needs pins up to %u, such as 3 or 1,4-6",
			      app->words[1], count);
	for_each_channel (i, pins, count) {
		const int result = inject(app, fault, i + 1);

		if (result < 0)
			return result;
	}
	return 0;
}

int command_sim(struct app *app)
{
	enum {
		COOL = SIM_REPLUG + 1,
		PINS
	};
	static const char *const verbs[] = {
		[SIM_LED_GOOD] = "good",
		[SIM_LED_OPEN] = "open",
		[SIM_LED_SHORT] = "short",
		[SIM_TEMPERATURE] = "heat",
		[SIM_POWER_LOSS] = "power-loss",
		[SIM_VOLTAGE_DIP] = "dip",
		[SIM_UNPLUG] = "unplug",
		[SIM_REPLUG] = "plug",
		[COOL] = "cool",
		[PINS] = "pins",
		NULL,
	};
	const int verb = parse_choice("sim", app->words[1], verbs, &app->error);
	uint32_t celsius = TOO_HOT_CELSIUS;

	if (verb < 0)
		return verb;
	if (verb <= SIM_LED_SHORT)
		return inject_on_pins(app, verb);
	if (app->count > 2 && verb != SIM_TEMPERATURE)
		return refuse(&app->error, "sim %s takes no more words", verbs[verb]);
	if (app->count > 2 && parse_range("heat", app->words[2], 0, 250, &celsius, &app->error) < 0)
		return -EINVAL;
	if (verb == COOL)
		return inject(app, SIM_TEMPERATURE, ROOM_CELSIUS);
	return verb == PINS ? show_pins(app) : inject(app, verb, celsius);
}
