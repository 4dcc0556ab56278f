#include "cli/standalone/overrides.h"

#include "cli/standalone/switching.h"
#include "protocol/changes.h"
#include "protocol/describe.h"
#include "util/key_value.h"
#include "util/text.h"

/* The remembered light lies beneath the layers, so darkness has to cover it. */
static int cover_with_dark(const struct request *request, uint64_t fade)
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
	if (result < 0) {
		layer_free(layer);
		return result;
	}
	layer->params.fade = fade;
	return play_start(stack, layer, false, request->now, request->error);
}

static int off(const struct request *request)
{
	struct request rest = *request;
	uint64_t fade = 0;

	if (request->count > 1 || (request->count == 1 && !is_key_value(request->words[0])))
		return change_off(request);
	return change_take_fade(&rest, false, &fade) < 0 ? -EINVAL : cover_with_dark(request, fade);
}

static int stop(const struct request *request)
{
	struct request rest = *request;
	uint64_t fade = 0;

	if (change_read_stop(&rest, &fade) < 0)
		return -EINVAL;
	return same_word(rest.words[0], "all") ? cover_with_dark(request, fade) : 0;
}

static int next(const struct request *request)
{
	return fail(request->error, ENOTCONN,
		    "next needs ledd, which is not running; without it, use play");
}

static int status(const struct request *request)
{
	request->answer->data =
		json_pack("{sbsoso}", "ledd", false, "devices",
			  describe_devices(request->show, request->session->selected), "lights",
			  switching_describe(request->show));
	return request->answer->data ? 0 : out_of_memory(request->error);
}

const struct request_override standalone_overrides[] = {
	{"off", off},
	{"on", switching_on},
	{"toggle", switching_toggle},
	{"stop", stop},
	{"status", status},
	{"next", next},
	{0},
};
