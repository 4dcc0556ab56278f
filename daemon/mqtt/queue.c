#include "daemon/mqtt/queue.h"

#include <assert.h>

#include "scene/params.h"
#include "util/array.h"
#include "util/text.h"

/* A flash is a notice, so that it leaves the state alone, and the lowest, so that it hides none. */
#define FLASH_PRIORITY (DEFAULT_PRIORITY + 1)
/* An `on` that an `off` follows at once has not begun to show with a fade of this length. */
#define UNSEEN_FADE_MS 3600000

static enum power merge_power(enum power older, enum power newer)
{
	static const enum power toggled[] = {
		[POWER_STAYS] = POWER_TOGGLE,
		[POWER_ON] = POWER_OFF,
		[POWER_OFF] = POWER_ON,
		[POWER_TOGGLE] = POWER_STAYS,
	};

	if (newer == POWER_TOGGLE)
		return toggled[older];
	return newer == POWER_STAYS ? older : newer;
}

static void merge_look(struct look *look, const struct look *newer)
{
	if (newer->brightness >= 0)
		look->brightness = newer->brightness;
	if (newer->color[0])
		text_copy(look->color, sizeof(look->color), newer->color);
	/* A colour ends the older command's scene. */
	if (newer->color[0] || newer->scene[0])
		text_copy(look->scene, sizeof(look->scene), newer->scene);
}

/* Gives one command that leaves the entity as the two would. */
static struct command merge(struct command older, const struct command *newer)
{
	/* A toggle that switches off has no use for its look. */
	if (older.power != POWER_ON || newer->power != POWER_TOGGLE)
		merge_look(&older.look, &newer->look);
	older.power = merge_power(older.power, newer->power);
	if (newer->power != POWER_STAYS)
		older.fade_ms = newer->fade_ms;
	if (newer->flash_ms != NOT_GIVEN) {
		older.flash_ms = newer->flash_ms;
		older.flash = newer->flash;
	}
	return older;
}

static struct queued_command take_out(struct queue *queue, size_t index)
{
	const struct queued_command taken = queue->list[index];

	queue->count--;
	memmove(&queue->list[index], &queue->list[index + 1],
		(queue->count - index) * sizeof(taken));
	return taken;
}

int queue_add(struct queue *queue, const struct entity *entity, const struct command *command,
	      struct error *error)
{
	struct command merged = *command;

	/* It moves to the end, since the last command wins on channels that lights share. */
	for (size_t i = 0; i < queue->count; i++)
		if (strcmp(queue->list[i].object_id, entity->object_id) == 0)
			merged = merge(take_out(queue, i).command, command);

	struct queued_command *added = array_add(queue->list, queue->count);

	if (!added)
		return out_of_memory(error);
	text_copy(added->object_id, sizeof(added->object_id), entity->object_id);
	added->command = merged;
	return 0;
}

/* Returns an empty line, for the next request. */
static char *add_line(struct command_requests *requests)
{
	assert(requests->count < MAX_COMMAND_REQUESTS);
	return requests->lines[requests->count++];
}

#define append(line, ...) text_append(line, COMMAND_REQUEST_SIZE, __VA_ARGS__)

static bool is_given(const struct look *look)
{
	return look->brightness >= 0 || look->color[0] || look->scene[0];
}

/* Where Home Assistant knows no colour, the brightness that it sees and sets is the whole level. */
static struct look as_whole_level(const struct entity *light, struct look look)
{
	if (look.brightness >= 0 && !look.color[0])
		text_copy(look.color, sizeof(look.color), "full");
	if (look.brightness < 0 && look.color[0] && light->state.color_level < 100)
		look.brightness = light->state.brightness;
	return look;
}

static void write_switch(char *line, const char *verb, const struct entity *light, struct look look,
			 long fade_ms)
{
	if (!entity_has_colors(light))
		look = as_whole_level(light, look);
	append(line, "%s %s", verb, light->name);
	if (look.color[0])
		append(line, " color=%s", look.color);
	if (look.scene[0])
		append(line, " scene=%s", look.scene);
	if (look.brightness >= 0)
		append(line, " brightness=%.2f%%", look.brightness);
	if (fade_ms != NOT_GIVEN)
		append(line, " fade=%ldms", fade_ms);
}

/* Each light's flashes share a layer, so that many of them cannot use up ledd's layers. */
static void write_flash(char *line, const struct entity *light, const struct command *command)
{
	const unsigned layer = (unsigned)word_hash(light->name);
	const struct look *look = &command->flash;

	if (command->flash_ms == 0) {
		append(line, "stop flash-%08x", layer);
		return;
	}
	append(line, "blink %s ", light->name);
	if (look->color[0])
		append(line, "%s", look->color);
	else if (light->state.kelvin)
		append(line, "%uK", (unsigned)light->state.kelvin);
	else if (entity_has_colors(light))
		append(line, "#%08x", (unsigned)light->state.color);
	else
		append(line, "on");
	append(line, " period=500ms duration=%ldms brightness=%.2f%% priority=%d layer=flash-%08x",
	       command->flash_ms, look->brightness > 0 ? look->brightness : 100, FLASH_PRIORITY,
	       layer);
}

static void request_light(struct command_requests *requests, const struct entity *light,
			  const struct command *command)
{
	/* The look of an older command, which the next ON has to find. */
	if (command->power == POWER_OFF && is_given(&command->look))
		write_switch(add_line(requests), "on", light, command->look, UNSEEN_FADE_MS);
	if (command->power == POWER_OFF)
		write_switch(add_line(requests), "off", light, NO_LOOK, command->fade_ms);
	else if (command->power != POWER_STAYS)
		write_switch(add_line(requests), command->power == POWER_ON ? "on" : "toggle",
			     light, command->look, command->fade_ms);
	if (command->flash_ms != NOT_GIVEN)
		write_flash(add_line(requests), light, command);
}

static void request(struct command_requests *requests, const struct entity *entity,
		    const struct command *command)
{
	switch (entity->kind) {
	case ENTITY_LIGHT:
		request_light(requests, entity, command);
		break;
	case ENTITY_MASTER:
		append(add_line(requests), "brightness %.2f%%", command->look.brightness);
		break;
	case ENTITY_NOTICE:
		append(add_line(requests), "%s %s", command->power == POWER_ON ? "play" : "stop",
		       entity->name);
		break;
	}
}

bool queue_take(struct queue *queue, const struct entities *entities,
		struct command_requests *requests)
{
	requests->count = 0;
	while (queue->count && !requests->count) {
		const struct queued_command next = take_out(queue, 0);
		/* A reload may have removed it. */
		const struct entity *entity = entities_find(entities, next.object_id);

		*requests = (struct command_requests){0};
		if (entity)
			request(requests, entity, &next.command);
	}
	return requests->count > 0;
}

void queue_clear(struct queue *queue)
{
	free(queue->list);
	*queue = (struct queue){0};
}
