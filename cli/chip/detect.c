/* `chips` and `detect`: what is supported, and what is there. */
#include "cli/commands/commands.h"
#include "protocol/describe.h"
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

static json_t *describe_chips(void)
{
	json_t *answer = json_object();
	struct chipctl_chip_info info;

	for (unsigned i = 0; chipctl_chip_info(i, &info); i++) {
		json_t *chip = json_object();

		document_set(&chip, "name", json_string(info.name));
		document_set(&chip, "channels", json_integer(info.channels));
		document_set(&chip, "pwm_bits", json_integer(info.pwm_bits));
		for (const uint8_t *address = info.addresses; *address; address++)
			document_append_at(&chip, "addresses", json_sprintf("0x%02x", *address));
		document_set(&chip, "current", json_string(info.current));
		document_append_at(&answer, "chips", chip);
	}
	return answer;
}

int command_chips(struct app *app)
{
	struct chipctl_chip_info info;
	char addresses[96];

	if (app->options.json) {
		print_json(describe_chips());
		return 0;
	}
	puts("CHIP         CHANNELS BITS ADDRESSES            CURRENT");
	for (unsigned i = 0; chipctl_chip_info(i, &info); i++) {
		format_addresses(info.addresses, addresses, sizeof(addresses));
		printf("%-12s %-8u %-4u %-20s %s\n", info.name, info.channels, info.pwm_bits,
		       addresses, info.current);
	}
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

static int print_findings(struct app *app, const struct chipctl_finding *findings, int count,
			  const char *bus)
{
	const char *advice = " Check the wiring, power and EN.";
	bool has_chips = false;

	for (const struct chipctl_finding *each = findings; each < findings + count; each++) {
		if (is_a_chip(each)) {
			has_chips = true;
			if (starter_print(app, each, bus) < 0)
				return -ENOMEM;
		} else if (each->presence == CHIPCTL_FOREIGN) {
			advice = "";
			printf("; 0x%02x answers, but is no %s: %s.\n\n", each->address, each->chip,
			       each->doubt);
		} else {
			printf("; 0x%02x was not tried: %s.\n\n", each->address,
			       each->presence == CHIPCTL_CLAIMED
				       ? "a kernel driver owns it"
				       : "this adapter has no harmless way to ask");
		}
	}
	if (!has_chips)
		printf("; No supported chip answers on bus %s.%s\n", bus, advice);
	if (!has_chips && !app->options.all)
		printf("; For an SN3218, as on a PiGlow, add --all: EEPROMs share its address.\n"
		       "; The same goes for a chip at 0x30-0x37 on a PC's SMBus.\n");
	return 0;
}

static json_t *describe_findings(const struct chipctl_finding *findings, int count, const char *bus)
{
	json_t *answer = json_pack("{s[]}", "devices");

	for (const struct chipctl_finding *each = findings; each < findings + count; each++) {
		json_t *entry = json_object();

		document_set(&entry, "bus",
			     describe_text(*each->front_bus ? each->front_bus : bus));
		document_set(&entry, "address", json_sprintf("0x%02x", each->address));
		document_set(&entry, "chip",
			     describe_optional(is_a_chip(each) ? each->chip : NULL));
		document_set(&entry, "presence", json_string(presence_names[each->presence]));
		document_set(&entry, "doubt", describe_optional(each->doubt));
		document_append_at(&answer, "devices", entry);
	}
	return answer;
}

int command_detect(struct app *app)
{
	const char *bus = app->words[1];
	CLEANUP(handle_free) struct chipctl_device *probe = chipctl_new_for_ledctl();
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
	if (!app->options.json)
		return print_findings(app, findings, result, bus);
	print_json(describe_findings(findings, result, bus));
	return 0;
}
