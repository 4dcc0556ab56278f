/* `sim`: making a simulated chip fail, and looking at its pins. */
#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "util/channels.h"
#include "util/document.h"

#define ROOM_CELSIUS 25
#define TOO_HOT_CELSIUS 170

static int print_pins(struct app *app, struct chipctl_device *handle)
{
	struct chipctl_pin pins[CHIPCTL_MAX_CHANNELS];
	const int result = app_blame(app, handle, chipctl_simulated_pins(handle, pins));

	if (result < 0)
		return result;

	json_t *list = json_array();

	for (unsigned i = 0; i < chipctl_channel_count(handle); i++) {
		const double average = pins[i].on_ma * pins[i].duty;

		document_append(&list, json_pack("{sisfsfsf}", "pin", i + 1, "average_ma", average,
						 "on_ma", pins[i].on_ma, "duty", pins[i].duty));
		if (!app->options.json)
			printf("%2u %7.3f mA = %6.3f mA for %5.1f%% of the time\n", i + 1, average,
			       pins[i].on_ma, 100 * pins[i].duty);
	}
	if (app->options.json)
		print_json(json_pack("{sO}", "pins", list));
	json_decref(list);
	return 0;
}

static int inject_on_pins(struct app *app, struct chipctl_device *handle,
			  enum chipctl_sim_fault fault)
{
	const unsigned count = chipctl_channel_count(handle);
	uint64_t pins = 0;
	int result = 0;

	if (app->count < 3 || !channels_parse(app->words[2], count, &pins))
		return refuse(&app->error, "sim %s needs pins up to %u, such as 3 or 1,4-6",
			      app->words[1], count);
	for (unsigned i = 0; result == 0 && i < count; i++)
		if (pins & channel_bit(i))
			result = chipctl_inject(handle, fault, (int)i + 1);
	return app_blame(app, handle, result);
}

int command_sim(struct app *app)
{
	enum {
		COOL = CHIPCTL_SIM_PLUG + 1,
		PINS
	};
	static const char *const verbs[] = {
		[CHIPCTL_SIM_OPEN] = "open",
		[CHIPCTL_SIM_SHORT] = "short",
		[CHIPCTL_SIM_GOOD] = "good",
		[CHIPCTL_SIM_HEAT] = "heat",
		[CHIPCTL_SIM_POWER_LOSS] = "power-loss",
		[CHIPCTL_SIM_DIP] = "dip",
		[CHIPCTL_SIM_UNPLUG] = "unplug",
		[CHIPCTL_SIM_PLUG] = "plug",
		[COOL] = "cool",
		[PINS] = "pins",
		NULL,
	};
	const int verb = parse_choice("sim", app->words[1], verbs, &app->error);
	struct chipctl_device *handle = NULL;
	uint32_t celsius = verb == COOL ? ROOM_CELSIUS : TOO_HOT_CELSIUS;
	int result = verb < 0 ? verb : app_device(app, &handle);

	if (result < 0)
		return result;
	if (verb <= CHIPCTL_SIM_GOOD)
		return inject_on_pins(app, handle, (enum chipctl_sim_fault)verb);
	if (app->count > 2)
		result = verb == CHIPCTL_SIM_HEAT
				 ? parse_range("heat", app->words[2], 0, 250, &celsius, &app->error)
				 : refuse(&app->error, "sim %s takes no more words", verbs[verb]);
	if (result < 0)
		return result;
	if (verb == PINS)
		return print_pins(app, handle);
	return app_blame(
		app, handle,
		chipctl_inject(handle,
			       verb == COOL ? CHIPCTL_SIM_HEAT : (enum chipctl_sim_fault)verb,
			       (int)celsius));
}
