/* `asp`: running programs on the AW9120. */
#include "cli/chip/asp_file.h"
#include "cli/commands/commands.h"
#include "util/channels.h"
#include "util/number.h"

struct launch {
	uint64_t pins;
	uint32_t start;
	bool hold;
};

static int read_keys(struct app *app, size_t count, struct launch *launch)
{
	const unsigned channels = chipctl_channel_count(app->device);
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

static int run(struct app *app)
{
	struct chipctl_device *handle = app->device;
	struct asp_program program;
	struct launch launch;
	int result = asp_load(app, ASP_RUN, &program);

	if (result < 0)
		return result;
	if (read_keys(app, program.count, &launch) < 0)
		return -EINVAL;
	result = standalone_check_budget(app, launch.pins);
	if (result < 0)
		return result;
	/* A vendor's program is known to hold such a word. */
	for (size_t i = 0; i < program.count; i++)
		if (!asp_is_instruction(program.words[i]))
			fprintf(stderr,
				"ledctl: word %zu, %04x, is no instruction; what the chip makes of "
				"it is unknown\n",
				i, program.words[i]);
	result = app_open_device(app);
	if (result < 0)
		return result;
	result = chipctl_start_program(handle, launch.pins, program.words, program.count,
				       launch.start);
	if (result < 0)
		return app_blame(app, handle, result);
	return app_blame(app, handle,
			 launch.hold ? chipctl_control_program(handle, CHIPCTL_PROGRAM_HOLD)
				     : chipctl_commit(handle));
}

static int show_state(struct app *app)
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
		const int result = chipctl_read_register(app->device, names[i], &values[i]);

		if (result < 0)
			return app_blame(app, app->device, result);
	}

	const char *mode = values[MODE] == run_mode ? "running" : "held";
	const char *state = values[ENABLED] && values[LOADED] ? mode : "stopped";

	if (!app->options.json) {
		printf("%s at %u, started at %u", state, values[PC], values[START]);
		for (size_t i = FIRST_DATA; i < ARRAY_SIZE(names); i++)
			printf("%c%s=0x%02x", i == FIRST_DATA ? '\n' : ' ', names[i], values[i]);
		putchar('\n');
		return 0;
	}

	json_t *registers = json_object();

	for (size_t i = FIRST_DATA; i < ARRAY_SIZE(names); i++)
		document_set(&registers, names[i], json_integer(values[i]));
	print_json(json_pack("{sssisiso}", "state", state, "pc", values[PC], "start", values[START],
			     "registers", registers));
	return 0;
}

static int read_back(struct app *app)
{
	struct asp_program program = {.count = CHIPCTL_PROGRAM_WORDS};
	const int result = chipctl_read_program(app->device, program.words);

	if (result < 0)
		return app_blame(app, app->device, result);
	return asp_save(app, ASP_READ, &program);
}

int command_asp(struct app *app)
{
	static const char *const verbs[] = {
		[CHIPCTL_PROGRAM_HOLD] = "stop",
		[CHIPCTL_PROGRAM_RESUME] = "resume",
		[CHIPCTL_PROGRAM_STEP] = "step",
		[CHIPCTL_PROGRAM_REPEAT] = "repeat",
		[CHIPCTL_PROGRAM_CLEAR] = "clear",
		[ASP_STATE] = "state",
		[ASP_READ] = "read",
		[ASP_RUN] = "run",
		[ASP_ASSEMBLE] = "assemble",
		[ASP_DISASSEMBLE] = "disassemble",
		NULL,
	};
	const int verb = parse_choice("asp", app->words[1], verbs, &app->error);
	const char *file =
		verb == ASP_RUN ? " FILE [pins=LIST] [start=N] [hold=yes]" : " FILE [-o FILE]";

	if (verb < 0)
		return verb;
	if (app->count != (verb >= ASP_RUN ? 3 : 2) || (app->key_count && verb != ASP_RUN))
		return refuse(&app->error, "the form is: ledctl asp %s%s", verbs[verb],
			      verb >= ASP_RUN ? file : "");
	if (verb > ASP_RUN)
		return asp_convert(app, (enum asp_verb)verb);

	int result = app_connect(app, NEEDS_CHIP);

	if (result < 0)
		return result;
	result = app_blame(app, app->device, chipctl_require(app->device, CHIPCTL_PROGRAMS));
	if (result < 0)
		return result;
	if (verb == ASP_RUN)
		return run(app);
	result = app_open_device(app);
	if (result < 0)
		return result;
	if (verb == ASP_STATE || verb == ASP_READ)
		return verb == ASP_STATE ? show_state(app) : read_back(app);
	return app_blame(app, app->device,
			 chipctl_control_program(app->device, (enum chipctl_program_control)verb));
}
