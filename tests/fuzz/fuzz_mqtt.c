/*
 * Commands for ledd-mqtt, one on each line, whose first byte chooses the entity and whether they
 * wait. ledd takes every request that comes of them, and what the bridge then reports is JSON.
 */
#include <stdlib.h>
#include <string.h>

#include "daemon/mqtt/queue.h"
#include "daemon/mqtt/retained.h"
#include "fuzz/check_show.h"
#include "protocol/describe.h"
#include "util/text.h"

#define MAX_COMMANDS 8
/* A command whose first byte is this or more is left in the queue. */
#define WAITS 'a'

static const char files[] = "[device top]\nchip = aw21036\nbus = sim\n"
			    "[light ring]\nchannels = top:1-6\n"
			    "[light Küche]\nchannels = top:7-10\norder = rgbw\nwhite = 3000K\n"
			    "[light power]\nchannels = top:11\norder = mono\n"
			    "[light desk]\nchannels = top:12-13\norder = wc\n"
			    "[light link]\nchannels = top:14-15\norder = rg\n"
			    "[scene bell]\npriority = 51\n";

static void follow_ledd(struct entities *entities, struct show *show)
{
	static const struct node node = {"node", "name", "homeassistant"};
	json_t *list = describe_scenes(show->config);
	json_t *status = describe_status(show, NO_DEVICE, SHOW_START);
	struct error error;

	require(entities_read(entities, list, status, &error) == 0);
	require_json(retained_describe(&node, entities, true));
	json_decref(list);
	json_decref(status);
}

static void add_command(struct queue *queue, const struct entities *entities, const char *line,
			size_t length)
{
	const struct entity *entity = &entities->list[(unsigned char)line[0] % entities->count];
	struct command command;
	struct error error;

	if (command_read(entities, entity, line + 1, length - 1, &command, &error) < 0)
		require_message(error.text);
	else
		require(queue_add(queue, entity, &command, &error) == 0);
	require(queue->count <= entities->count);
}

static bool run_next(struct queue *queue, struct entities *entities, struct show *show)
{
	struct command_requests requests;
	struct session session;

	if (!queue_take(queue, entities, &requests))
		return false;
	session_init(&session);
	for (size_t i = 0; i < requests.count; i++) {
		struct answer answer = {0};

		require_message(requests.lines[i]);
		request_run(show, &session, requests.lines[i], SHOW_START, &answer);
		require_same_text(answer.result < 0 ? answer.error.text : "", "");
		/* The bridge would take JSON for the answer to `list`. */
		require(!answer.data);
	}
	for (size_t i = 0; i < show->stack.count; i++)
		require(stack_at(&show->stack, i)->priority <= MAX_ORDINARY_PRIORITY + 1);
	follow_ledd(entities, show);
	return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct diagnostics diagnostics = {0};
	struct config *config = config_load(&(struct config_source){.text = files}, &diagnostics);

	require(config);

	struct show *show = begin_show(config);
	struct entities entities = {0};
	struct queue queue = {0};

	follow_ledd(&entities, show);
	for (size_t start = 0, count = 0; start < size && count < MAX_COMMANDS; count++) {
		const uint8_t *end = memchr(data + start, '\n', size - start);
		const size_t length = end ? (size_t)(end - data) - start : size - start;

		if (length)
			add_command(&queue, &entities, (const char *)data + start, length);
		if (length && data[start] < WAITS)
			run_next(&queue, &entities, show);
		start += length + 1;
	}
	while (run_next(&queue, &entities, show))
		continue;
	queue_clear(&queue);
	entities_free(&entities);
	show_free(show);
	return 0;
}
