/* `reg`: raw registers. */
#include "cli/commands/commands.h"
#include "util/number.h"

/* Returns the value, or a failure. */
static int read_register(struct app *app, const char *name)
{
	json_auto_t *answer = NULL;
	uint16_t value = 0;

	if (app_has_ledd(app)) {
		const int asked = app_request(
			app, line_of("reg read", NULL, (const char *[]){name, NULL}), &answer);

		return asked < 0 ? asked : (uint16_t)number_at(answer, "value");
	}

	int result = standalone_open(app, app->device);

	if (result < 0)
		return result;
	result = chipctl_read_register(app->device, name, &value);
	return result < 0 ? app_blame(app, app->device, result) : value;
}

static int check_register(struct app *app, const char *name, const uint16_t *value)
{
	return app_blame(app, app->device, chipctl_check_register(app->device, name, value));
}

static int read_one(struct app *app)
{
	const char *name = app->words[2];
	const int bytes = check_register(app, name, NULL);
	const int value = bytes < 0 ? bytes : read_register(app, name);

	if (value < 0)
		return value;
	if (app->options.json)
		print_json(json_pack("{sssi}", "register", name, "value", value));
	else
		printf("0x%0*x\n", 2 * bytes, (unsigned)value);
	return 0;
}

static int write_one(struct app *app)
{
	const char *name = app->words[2];
	uint32_t value = 0;

	if (app_connect(app, NEEDS_CHIP) < 0)
		return -EINVAL;
	if (!parse_integer(app->words[3], UINT16_MAX, &value))
		return refuse(&app->error,
			      "'%.20s' is not a register's value: hex with 0x, or decimal",
			      app->words[3]);

	int result = check_register(app, name, &(uint16_t){(uint16_t)value});

	if (result < 0)
		return result;
	result = app_open_device(app);
	if (result < 0)
		return result;
	return app_blame(app, app->device,
			 chipctl_write_register(app->device, name, (uint16_t)value));
}

/* Returns the field's part of a register's value, or without a value the bits that it has. */
static unsigned field_value(const struct chipctl_field *field, const int *value)
{
	return value ? ((unsigned)*value & field->mask) >> __builtin_ctz(field->mask) : field->mask;
}

static void print_register(const struct chipctl_register_info *info, const int *value)
{
	printf("0x%02x %-11s", info->address, info->name);
	if (value)
		printf(" 0x%0*x", 2 * (int)info->bytes, (unsigned)*value);
	for (const struct chipctl_field *field = info->fields; field && field->name; field++)
		printf(value ? " %s=%u" : " %s(0x%02x)", field->name, field_value(field, value));
	putchar('\n');
}

static json_t *describe_register(const struct chipctl_register_info *info, const int *value)
{
	json_t *fields = json_object();

	for (const struct chipctl_field *field = info->fields; field && field->name; field++)
		document_set(&fields, field->name, json_integer(field_value(field, value)));
	return json_pack("{sisssoso}", "address", info->address, "name", info->name, "value",
			 value ? json_integer(*value) : json_null(), "fields", fields);
}

static int show_all(struct app *app, bool reads)
{
	json_auto_t *list = json_array();
	struct chipctl_register_info info;

	for (unsigned i = 0; chipctl_register_at(app->device, i, &info); i++) {
		if (reads && (!info.readable || (info.clears_on_read && !app->options.all)))
			continue;

		const int value = reads ? read_register(app, info.name) : 0;

		if (value < 0)
			return value;
		if (app->options.json)
			document_append(&list, describe_register(&info, reads ? &value : NULL));
		else
			print_register(&info, reads ? &value : NULL);
	}
	if (app->options.json)
		print_json(json_pack("{sO}", "registers", list));
	return 0;
}

static int dump(struct app *app)
{
	struct chipctl_register_info first;

	/* A chip that cannot be read at all gets a refusal, and not an empty list. */
	chipctl_register_at(app->device, 0, &first);

	const int result = check_register(app, first.name, NULL);

	return result < 0 ? result : show_all(app, true);
}

static int list(struct app *app)
{
	return show_all(app, false);
}

int command_reg(struct app *app)
{
	static const struct {
		const char *name;
		int (*run)(struct app *app);
		size_t words;
		const char *arguments;
	} verbs[] = {
		{"read", read_one, 3, " REG"},
		{"write", write_one, 4, " REG VALUE"},
		{"dump", dump, 2, " [--all]"},
		{"list", list, 2, ""},
		{0},
	};
	const int verb = parse_row_name("reg", app->words[1], verbs, sizeof(*verbs), &app->error);

	if (verb < 0)
		return verb;
	if (app->count != verbs[verb].words)
		return refuse(&app->error, "the form is: ledctl reg %s%s", verbs[verb].name,
			      verbs[verb].arguments);
	return verbs[verb].run(app);
}
