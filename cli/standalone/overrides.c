#include "cli/standalone/overrides.h"

#include "protocol/changes.h"
#include "protocol/describe.h"
#include "util/text.h"

/* The remembered light lies beneath the layers, so darkness has to cover it. */
static int cover_with_dark(const struct request *request)
{
	const struct config *config = request->show->config;
	struct stack *stack = &request->show->stack;
	struct layer *layer = layer_new(LAYER_DIRECT, request->now);
	int result = layer ? palette_add(&layer->params.palette, "off", request->error)
			   : out_of_memory(request->error);

	stack_clear(stack, request->session->selected);
	for (size_t i = 0; result == 0 && i < config->device_count; i++)
		if (stack->touched[i])
			result = target_add_device(config, i, &layer->target, request->error);
	if (result == 0)
		return play_start(stack, layer, false, request->now, request->error);
	layer_free(layer);
	return result;
}

static int off(const struct request *request)
{
	return request->count > 0 ? change_off(request) : cover_with_dark(request);
}

static int stop(const struct request *request)
{
	return same_word(request->words[0], "all") ? cover_with_dark(request) : 0;
}

static int next(const struct request *request)
{
	return fail(request->error, ENOTCONN,
		    "next needs ledd, which is not running; without it, use play");
}

static int status(const struct request *request)
{
	request->answer->data =
		json_pack("{sbso}", "ledd", false, "devices",
			  describe_devices(request->show, request->session->selected));
	return request->answer->data ? 0 : out_of_memory(request->error);
}

const struct request_override standalone_overrides[] = {
	{"off", off}, {"stop", stop}, {"status", status}, {"next", next}, {0},
};
