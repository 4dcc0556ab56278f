/* `list`: what can be played, what it can be played on, and what is playing. */
#include "cli/commands/commands.h"
#include "cli/common/print.h"

static void print_scene(const json_t *scene)
{
	printf("%-16s %-9s %-12s %-8.0f %s\n", text_at(scene, "name"), text_at(scene, "effect"),
	       text_at(scene, "target"), number_at(scene, "priority"), text_at(scene, "source"));
}

static void print_light(const json_t *light)
{
	printf("%-16s %-9.0f %-12s", text_at(light, "name"), number_at(light, "pixels"),
	       text_at(light, "order"));
	for_each_at (device, light, "devices")
		printf("%s%s", device_index ? "," : " ", json_string_value(device));
	putchar('\n');
}

static void print_layer(const json_t *layer)
{
	const char *scene = text_at(layer, "scene");

	printf("%-16s %-9s %-12s %.0f\n", text_at(layer, "name"),
	       *scene ? scene : text_at(layer, "effect"), text_at(layer, "target"),
	       number_at(layer, "priority"));
}

static const struct table {
	const char *name; /* also of its member in the JSON */
	const char *heading;
	void (*print_row)(const json_t *row);
} tables[] = {
	{"scenes", "SCENE            EFFECT    TARGET       PRIORITY FROM", print_scene},
	{"lights", "LIGHT            PIXELS    ORDER        DEVICES", print_light},
	{"layers", "LAYER            SHOWS     TARGET       PRIORITY", print_layer},
	{0},
};

static void print_table(const struct table *table, const json_t *data)
{
	puts(table->heading);
	for_each_at (row, data, table->name)
		table->print_row(row);
}

static void print_tables(const json_t *data, size_t first, bool shows_all)
{
	print_table(&tables[first], data);
	for (const struct table *table = tables + 1; shows_all && table->name; table++) {
		if (count_at(data, table->name) == 0)
			continue;
		putchar('\n');
		print_table(table, data);
	}
}

int command_list(struct app *app)
{
	const int first = app->count > 1 ? parse_row_name("list", app->words[1], tables,
							  sizeof(*tables), &app->error)
					 : 0;
	json_t *data = NULL;
	int result = first < 0 ? first : app_connect(app);

	if (result < 0)
		return result;
	result = app->backend->request(app, "list", &data);
	if (result < 0)
		return result;
	if (app->options.json)
		print_json(json_incref(data));
	else
		print_tables(data, (size_t)first, app->count == 1);
	json_decref(data);
	return 0;
}
