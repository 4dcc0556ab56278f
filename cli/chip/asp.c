/* `asp`: running programs on the AW9120. */

#include "cli/chip/asp_file.h"
#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "util/channels.h"
#include "util/document.h"
#include "util/number.h"

struct launch {
	uint64_t pins;
	uint32_t start;
	bool hold;
};

static int claim_processor(struct app *app, struct chipctl_device **handle)
{
	const int result = app_claim_device(app, handle);

	return result < 0 ? result : app_blame(app, *handle, chipctl_check_programs(*handle));
}

static int read_keys(struct app *app, unsigned channels, size_t count, struct launch *launch)
{
	const char *pins = app_key(app, "pins");
	const char *start = app_key(app, "start");
	const char *hold = app_key(app, "hold");

	*launch = (struct launch){.pins = all_channels(channels)};
	if (pins && (!channels_parse(pins, channels, &launch->pins) || !launch->pins))
		return refuse(&app->error, "pins: '%.40s' is not a list of pins up to %u", pins,
			      channels);
	if (start && !parse_integer(start, (uint32_t)count - 1, &launch->start))
		return refuse(&app->error, "start: '%.40s' is not a number up to %zu", start,
			      count - 1);
	return hold ? parse_yes_no("hold", hold, &launch->hold, &app->error) : 0;
}

static int start_program(struct chipctl_device *handle, const struct launch *launch,
			 const uint16_t *words, size_t count)
{
	const int result = chipctl_start_program(handle, launch->pins, words, count, launch->start);

	if (result < 0)
		return result;
	return launch->hold ? chipctl_control_program(handle, CHIPCTL_PROGRAM_HOLD)
			    : chipctl_commit(handle);
}

static int run(struct app *app)
{
	struct chipctl_device *handle = NULL;
	uint16_t words[ASP_MAX_WORDS];
	size_t count = 0;
	struct launch launch;
	int result = claim_processor(app, &handle);

	if (result < 0)
		return result;
	result = asp_load(app, app->words[2], true, words, &count);
	if (result < 0)
		return result;
	if (read_keys(app, chipctl_channel_count(handle), count, &launch) < 0)
		return -EINVAL;
	result = standalone_check_budget(app, launch.pins);
	if (result < 0)
		return result;
	/* A vendor's program is known to hold such a word. */
	for (size_t i = 0; i < count; i++)
		if (!asp_is_instruction(words[i]))
			fprintf(stderr,
				"ledctl: word %zu, %04x, is no instruction; what the chip makes of "
				"it is unknown\n",
				i, words[i]);
	result = app_open_device(app);
	if (result < 0)
		return result;
	return app_blame(app, handle, start_program(handle, &launch, words, count));
}

static int show_state(struct app *app, struct chipctl_device *handle)
{
	static const char *const names[] = {
		"GCR", "PMD", "RMD", "PCR", "SADDR", "RA", "RB", "RC", "RD",
		"R1",  "R2",  "R3",  "R4",  "R5",    "R6", "R7", "R8",
	};
	enum {
		ENABLED,
		LOADED,
		MODE,
		PC,
		START,
		FIRST_DATA
	};
	const unsigned run_mode = 2;
	uint16_t values[ARRAY_SIZE(names)];

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		const int result = chipctl_read_register(handle, names[i], &values[i]);

		if (result < 0)
			return app_blame(app, handle, result);
	}

	const char *state = !values[ENABLED] || !values[LOADED] ? "stopped"
			    : values[MODE] == run_mode		? "running"
								: "held";
	json_t *registers = json_object();

	if (!app->options.json)
		printf("%s at %u, started at %u\n", state, values[PC], values[START]);
	for (size_t i = FIRST_DATA; i < ARRAY_SIZE(names); i++) {
		document_set(&registers, names[i], json_integer(values[i]));
		if (!app->options.json)
			printf("%s=0x%02x%c", names[i], values[i],
			       i + 1 < ARRAY_SIZE(names) ? ' ' : '\n');
	}
	if (app->options.json)
		print_json(json_pack("{sssisisO}", "state", state, "pc", values[PC], "start",
				     values[START], "registers", registers));
	json_decref(registers);
	return 0;
}

static int read_back(struct app *app, struct chipctl_device *handle)
{
	uint16_t words[CHIPCTL_PROGRAM_WORDS];
	const int result = app_blame(app, handle, chipctl_read_program(handle, words));

	return result < 0 ? result : asp_put_words(app, words, ARRAY_SIZE(words));
}

int command_asp(struct app *app)
{
	enum {
		STATE = CHIPCTL_PROGRAM_CLEAR + 1,
		READ,
		RUN,
		ASSEMBLE,
		DISASSEMBLE
	};
	static const char *const verbs[] = {
		[CHIPCTL_PROGRAM_HOLD] = "stop",
		[CHIPCTL_PROGRAM_RESUME] = "resume",
		[CHIPCTL_PROGRAM_STEP] = "step",
		[CHIPCTL_PROGRAM_REPEAT] = "repeat",
		[CHIPCTL_PROGRAM_CLEAR] = "clear",
		[STATE] = "state",
		[READ] = "read",
		[RUN] = "run",
		[ASSEMBLE] = "assemble",
		[DISASSEMBLE] = "disassemble",
		NULL,
	};
	const int verb = parse_choice("asp", app->words[1], verbs, &app->error);
	struct chipctl_device *handle = NULL;

	if (verb < 0)
		return verb;
	if (app->count != (verb >= RUN ? 3 : 2) || (app->key_count && verb != RUN))
		return refuse(&app->error, "the form is: ledctl asp %s%s", verbs[verb],
			      verb == RUN  ? " FILE [pins=LIST] [start=N] [hold=yes]"
			      : verb > RUN ? " FILE [-o FILE]"
					   : "");
	if (verb == RUN)
		return run(app);
	if (verb > RUN)
		return asp_convert(app, verb == ASSEMBLE);

	int result = claim_processor(app, &handle);

	if (result < 0)
		return result;
	result = app_open_device(app);
	if (result < 0)
		return result;
	if (verb == STATE || verb == READ)
		return verb == STATE ? show_state(app, handle) : read_back(app, handle);
	return app_blame(app, handle,
			 chipctl_control_program(handle, (enum chipctl_program_control)verb));
}
