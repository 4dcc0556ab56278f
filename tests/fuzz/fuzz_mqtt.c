/*
 * Commands for ledd-mqtt, one on each line, whose first byte chooses the light. ledd takes every
 * request that comes of them, and what the bridge then reports is JSON.
 */
#include <stdlib.h>
#include <string.h>

#include "daemon/mqtt/command.h"
#include "daemon/mqtt/entities.h"
#include "fuzz/check_show.h"
#include "protocol/describe.h"
#include "util/text.h"

#define MAX_COMMANDS 8

static const char files[] = "[device top]\nchip = aw21036\nbus = sim\n"
			    "[light ring]\nchannels = top:1-6\n"
			    "[light Küche]\nchannels = top:7-10\norder = rgbw\n"
			    "[light power]\nchannels = top:11\norder = mono\n"
			    "[light desk]\nchannels = top:12-13\norder = wc\n"
			    "[light link]\nchannels = top:14-15\norder = rg\n";

static void follow_lights(struct lights *lights, struct show *show)
{
	static const struct node node = {"node", "name", "homeassistant"};
	json_t *list = describe_scenes(show->config);
	json_t *status = describe_status(show, NO_DEVICE, SHOW_START);
	struct error error;

	require(lights_read(lights, list, status, &error) == 0);
	require_json(entities_describe(&node, lights, true));
	json_decref(list);
	json_decref(status);
}

static void run_command(struct show *show, struct lights *lights, const char *line, size_t length)
{
	const struct bridged_light *light = &lights->list[(unsigned char)line[0] % lights->count];
	struct command_requests requests;
	struct session session;
	struct error error;

	if (command_translate(lights, light, line + 1, length - 1, &requests, &error) < 0) {
		require_message(error.text);
		require(requests.count == 0);
		return;
	}
	require(requests.count > 0);
	session_init(&session);
	for (size_t i = 0; i < requests.count; i++) {
		struct answer answer = {0};

		require_message(requests.lines[i]);
		require(strstr(requests.lines[i], light->name));
		request_run(show, &session, requests.lines[i], SHOW_START, &answer);
		require_same_text(answer.result < 0 ? answer.error.text : "", "");
		/* The bridge would take JSON for the answer to `list`. */
		require(!answer.data);
	}
	for (size_t i = 0; i < show->stack.count; i++)
		require(stack_at(&show->stack, i)->priority <= MAX_ORDINARY_PRIORITY + 1);
	follow_lights(lights, show);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct diagnostics diagnostics = {0};
	struct config *config = config_parse(&(struct config_source){0}, files, &diagnostics);

	require(config);

	struct show *show = begin_show(config);
	struct lights lights = {0};

	follow_lights(&lights, show);
	for (size_t start = 0, count = 0; start < size && count < MAX_COMMANDS; count++) {
		const uint8_t *end = memchr(data + start, '\n', size - start);
		const size_t length = end ? (size_t)(end - data) - start : size - start;

		if (length)
			run_command(show, &lights, (const char *)data + start, length);
		start += length + 1;
	}
	lights_free(&lights);
	show_free(show);
	return 0;
}
