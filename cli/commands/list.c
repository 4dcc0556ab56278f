/* `list`: what can be played, what it can be played on, and what is playing. */
#include "cli/commands/commands.h"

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

int command_list(struct app *app)
{
	const bool shows_all = app->count == 1;
	const int first = parse_row_name("list", shows_all ? "scenes" : app->words[1], tables,
					 sizeof(*tables), &app->error);
	json_auto_t *list = NULL;
	const int result = first < 0 ? first : app->backend->request(app, "list", &list);

	if (result < 0)
		return result;
	if (app->options.json) {
		print_json(json_incref(list));
		return 0;
	}
	for (int i = first; tables[i].name; i++) {
		if (i > first && !(shows_all && count_at(list, tables[i].name)))
			continue;
		printf("%s%s\n", i > first ? "\n" : "", tables[i].heading);
		for_each_at (row, list, tables[i].name)
			tables[i].print_row(row);
	}
	return 0;
}
