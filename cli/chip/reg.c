/* `reg`: raw registers. */
#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "cli/standalone/standalone.h"
#include "util/document.h"
#include "util/number.h"

static int read_register(struct app *app, struct chipctl_device *handle, const char *name,
			 uint16_t *value)
{
	json_t *data = NULL;

	if (!app_has_ledd(app)) {
		const int opened = standalone_open(app->backend_state,
						   standalone_selected(app->backend_state));

		return opened < 0
			       ? opened
			       : app_blame(app, handle, chipctl_read_register(handle, name, value));
	}

	const int result =
		app_request(app, line_of("reg read", NULL, (const char *[]){name, NULL}), &data);

	*value = (uint16_t)number_at(data, "value");
	json_decref(data);
	return result;
}

static int read_one(struct app *app, struct chipctl_device *handle)
{
	const char *name = app->words[2];
	const int bytes = app_blame(app, handle, chipctl_check_register(handle, name, NULL));
	uint16_t value = 0;
	const int result = bytes < 0 ? bytes : read_register(app, handle, name, &value);

	if (result < 0)
		return result;
	if (app->options.json)
		print_json(json_pack("{sssi}", "register", name, "value", value));
	else
		printf("0x%0*x\n", 2 * bytes, value);
	return 0;
}

static int write_one(struct app *app, struct chipctl_device *handle)
{
	const char *name = app->words[2];
	uint32_t parsed = 0;

	if (!parse_integer(app->words[3], 0xffff, &parsed))
		return refuse(&app->error,
			      "'%.20s' is not a register's value: hex with 0x, or decimal",
			      app->words[3]);

	const uint16_t value = (uint16_t)parsed;
	int result = app_blame(app, handle, chipctl_check_register(handle, name, &value));

	if (result < 0)
		return result;
	result = app_open_device(app);
	return result < 0 ? result
			  : app_blame(app, handle, chipctl_write_register(handle, name, value));
}

static unsigned field_value(const struct chipctl_field *field, uint16_t value)
{
	return (unsigned)(value & field->mask) >> __builtin_ctz(field->mask);
}

/* Without a value, it names the fields' bits. */
static void print_register(const struct chipctl_register_info *info, const uint16_t *value)
{
	printf("0x%02x %-11s", info->address, info->name);
	if (value)
		printf(" 0x%0*x", 2 * (int)info->bytes, *value);
	for (const struct chipctl_field *field = info->fields; field && field->name; field++)
		printf(value ? " %s=%u" : " %s(0x%02x)", field->name,
		       value ? field_value(field, *value) : field->mask);
	putchar('\n');
}

static json_t *describe_register(const struct chipctl_register_info *info, const uint16_t *value)
{
	json_t *fields = json_object();

	for (const struct chipctl_field *field = info->fields; field && field->name; field++)
		document_set(&fields, field->name,
			     json_integer(value ? field_value(field, *value) : field->mask));
	return json_pack("{sisssoso}", "address", info->address, "name", info->name, "value",
			 value ? json_integer(*value) : json_null(), "fields", fields);
}

static int show_all(struct app *app, struct chipctl_device *handle, bool with_values)
{
	json_t *list = json_array();
	struct chipctl_register_info info;
	uint16_t value = 0;
	const uint16_t *shown = with_values ? &value : NULL;

	for (unsigned i = 0; chipctl_register_at(handle, i, &info); i++) {
		if (shown && (!info.readable || (info.clears_on_read && !app->options.all)))
			continue;

		const int result = shown ? read_register(app, handle, info.name, &value) : 0;

		if (result < 0) {
			json_decref(list);
			return result;
		}
		if (app->options.json)
			document_append(&list, describe_register(&info, shown));
		else
			print_register(&info, shown);
	}
	if (app->options.json)
		print_json(json_pack("{sO}", "registers", list));
	json_decref(list);
	return 0;
}

static int dump(struct app *app, struct chipctl_device *handle)
{
	struct chipctl_register_info first;

	chipctl_register_at(handle, 0, &first);

	const int result = app_blame(app, handle, chipctl_check_register(handle, first.name, NULL));

	return result < 0 ? result : show_all(app, handle, true);
}

static int list(struct app *app, struct chipctl_device *handle)
{
	return show_all(app, handle, false);
}

int command_reg(struct app *app)
{
	static const char *const verbs[] = {"read", "write", "dump", "list", NULL};
	static const struct {
		int (*run)(struct app *app, struct chipctl_device *handle);
		size_t words;
		const char *arguments;
	} actions[] = {
		{read_one, 3, " REG"},
		{write_one, 4, " REG VALUE"},
		{dump, 2, " [--all]"},
		{list, 2, ""},
	};
	const int verb = parse_choice("reg", app->words[1], verbs, &app->error);
	struct chipctl_device *handle = NULL;

	if (verb < 0)
		return verb;
	if (app->count != actions[verb].words)
		return refuse(&app->error, "the form is: ledctl reg %s%s", verbs[verb],
			      actions[verb].arguments);

	const int result = actions[verb].run == write_one ? app_claim_device(app, &handle)
							  : app_device(app, &handle);

	return result < 0 ? result : actions[verb].run(app, handle);
}
