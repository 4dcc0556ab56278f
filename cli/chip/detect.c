/* `chips` and `detect`: what is supported, and what is there. */
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "cli/wiring/starter.h"
#include "protocol/describe.h"
#include "util/document.h"
#include "util/number.h"
#include "util/text.h"

static void format_addresses(const uint8_t *addresses, char *text, size_t size)
{
	*text = '\0';
	for (const uint8_t *first = addresses; *first;) {
		const uint8_t *last = first;

		while (last[1] == *last + 1)
			last++;
		text_append(text, size, "%s0x%02x", *text ? "," : "", *first);
		if (last != first)
			text_append(text, size, "-0x%02x", *last);
		first = last + 1;
	}
}

static json_t *describe_chip(const struct chipctl_chip_info *info)
{
	json_t *addresses = json_array();

	for (const uint8_t *address = info->addresses; *address; address++)
		document_append(&addresses, json_sprintf("0x%02x", *address));

	json_t *chip = json_object();

	document_set(&chip, "name", json_string(info->name));
	document_set(&chip, "channels", json_integer(info->channels));
	document_set(&chip, "pwm_bits", json_integer(info->pwm_bits));
	document_set(&chip, "addresses", addresses);
	document_set(&chip, "current", json_string(info->current));
	return chip;
}

int command_chips(struct app *app)
{
	json_t *chips = json_array();
	struct chipctl_chip_info info;
	char addresses[96];

	if (!app->options.json)
		printf("%-12s %-8s %-4s %-20s %s\n", "CHIP", "CHANNELS", "BITS", "ADDRESSES",
		       "CURRENT");
	for (unsigned i = 0; chipctl_chip_info(i, &info); i++) {
		document_append(&chips, describe_chip(&info));
		format_addresses(info.addresses, addresses, sizeof(addresses));
		if (!app->options.json)
			printf("%-12s %-8u %-4u %-20s %s\n", info.name, info.channels,
			       info.pwm_bits, addresses, info.current);
	}
	if (app->options.json)
		print_json(json_pack("{sO}", "chips", chips));
	json_decref(chips);
	return 0;
}

static int ask(struct app *app, const char *bus)
{
	char answer[16] = "";
	bool yes = false;

	fprintf(stderr,
		"This calls each address in 'ledctl chips' on bus %s, and where something "
		"answers,\n"
		"reads an ID. No data is written, but a read starts by sending a register number,\n"
		"which another device can take for data: a PCF8574 would put it on its pins.\n"
		"%s\n"
		"Go on? [y/N] ",
		bus,
		app->options.all
			? "That includes the addresses of EEPROMs and of a PC's memory modules."
			: "It leaves out 0x54, which EEPROMs use too, and on a PC's SMBus "
			  "0x30-0x37,\n"
			  "where memory modules take commands; --all includes them.");
	if (!fgets(answer, sizeof(answer), stdin))
		fputc('\n', stderr);
	if (same_word(text_trim(answer), "y") || (parse_boolean(text_trim(answer), &yes) && yes))
		return 0;
	return refuse(&app->error, "nothing was probed; --yes skips the question");
}

static const char *const presence_names[] = {
	[CHIPCTL_IDENTIFIED] = "identified", [CHIPCTL_ANSWERS] = "answers",
	[CHIPCTL_FOREIGN] = "foreign",	     [CHIPCTL_CLAIMED] = "claimed",
	[CHIPCTL_UNTESTED] = "untested",
};

static bool is_a_chip(const struct chipctl_finding *finding)
{
	return finding->presence == CHIPCTL_IDENTIFIED || finding->presence == CHIPCTL_ANSWERS;
}

static const char *wired_bus(const struct chipctl_finding *finding, const char *probed)
{
	return finding->front_bus[0] ? finding->front_bus : probed;
}

static int print_finding(struct app *app, const struct chipctl_finding *finding, const char *bus)
{
	if (is_a_chip(finding)) {
		if (finding->doubt[0])
			printf("; Check that this is an %s: %s.\n", finding->chip, finding->doubt);
		if (finding->front_bus[0])
			printf("; This one is in front of the multiplexer, not on bus %s.\n", bus);
		return starter_print(app, finding, wired_bus(finding, bus));
	}
	if (finding->presence == CHIPCTL_FOREIGN) {
		printf("; 0x%02x answers, but is no %s: %s.\n\n", finding->address, finding->chip,
		       finding->doubt);
	} else {
		printf("; 0x%02x was not tried: %s.\n\n", finding->address,
		       finding->presence == CHIPCTL_CLAIMED
			       ? "a kernel driver owns it"
			       : "this adapter has no harmless way to ask");
	}
	return 0;
}

static void print_nothing_found(const struct app *app, const char *bus, bool is_wired)
{
	printf("; No supported chip answers on bus %s.%s\n", bus,
	       is_wired ? "" : " Check the wiring, power and EN.");
	if (!app->options.all)
		printf("; For an SN3218, as on a PiGlow, add --all: EEPROMs share its address.\n"
		       "; The same goes for a chip at 0x30-0x37 on a PC's SMBus.\n");
}

static int report(struct app *app, const struct chipctl_finding *findings, int count,
		  const char *bus)
{
	json_t *list = json_array();
	bool any = false;
	bool is_wired = false;
	int result = 0;

	for (int i = 0; result == 0 && i < count; i++) {
		const struct chipctl_finding *finding = &findings[i];

		any |= is_a_chip(finding);
		is_wired |= finding->presence == CHIPCTL_FOREIGN;

		json_t *entry = json_object();

		document_set(&entry, "bus", describe_text(wired_bus(finding, bus)));
		document_set(&entry, "address", json_sprintf("0x%02x", finding->address));
		document_set(&entry, "chip",
			     is_a_chip(finding) ? json_string(finding->chip) : json_null());
		document_set(&entry, "presence", json_string(presence_names[finding->presence]));
		document_set(&entry, "doubt",
			     finding->doubt[0] ? json_string(finding->doubt) : json_null());
		document_append(&list, entry);
		if (!app->options.json)
			result = print_finding(app, finding, bus);
	}
	if (app->options.json)
		print_json(json_pack("{sO}", "devices", list));
	else if (!any)
		print_nothing_found(app, bus, is_wired);
	json_decref(list);
	return result;
}

static int probe_bus(struct app *app, struct chipctl_device *probe, const char *bus)
{
	struct chipctl_finding findings[128] = {0};
	int result = app_blame(app, probe, chipctl_set_setting(probe, "bus", bus));

	if (result < 0)
		return result;
	if (app->options.simulate)
		chipctl_simulate(probe);
	if (app->options.trace)
		chipctl_set_trace(probe, app_trace);
	if (!app->options.yes && ask(app, bus) < 0)
		return -EINVAL;
	result = app_blame(app, probe, chipctl_detect(probe, app->options.all, findings));
	if (result < 0)
		return result;
	return report(app, findings, result, bus);
}

int command_detect(struct app *app)
{
	struct chipctl_device *probe = chipctl_new_for_ledctl();
	const int result = probe_bus(app, probe, app->words[1]);

	chipctl_free(probe);
	return result;
}
