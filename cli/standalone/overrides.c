#include "cli/standalone/standalone.h"
#include "layers/switch.h"
#include "protocol/advice.h"
#include "protocol/describe.h"
#include "protocol/handlers.h"
#include "util/text.h"

/* No layer outlasts its command, so only `stop all` finds anything to end: the kept light. */
static int stop(struct request *request)
{
	struct stack *stack = &request->show->stack;
	const char *name = request->arguments.names[0].text;
	const uint64_t fade = request->arguments.params.fade;

	advice_on_stop(request, name);
	if (!same_word(name, "all"))
		return 0;

	const int selected = request->session->selected;
	struct layer *frozen = stack_freeze(stack, canvas_mark_device(&stack->canvas, selected),
					    UINT8_MAX, fade, request->now);

	switch_forget(stack, selected);
	for (size_t i = 0; i < stack->canvas.channels; i++)
		if (device_is_selected(selected, device_of_channel(i)))
			stack->canvas.base[i].content = (struct chipctl_content){0};
	stack_touch_channels(stack, canvas_mark_device(&stack->canvas, selected));
	stack_fade_out(stack, frozen, 0);
	return 0;
}

/* The master level comes from the files alone. */
static int brightness(struct request *request)
{
	if (request->arguments.light != NO_LIGHT)
		return change_brightness(request);
	return fail(request->error, ENOTCONN,
		    "the master brightness needs ledd, which is not running; without it, name a "
		    "light, or set brightness in [ledd]");
}

static int next(struct request *request)
{
	return fail(request->error, ENOTCONN,
		    "next needs ledd, which is not running; without it, use play");
}

static int status(struct request *request)
{
	return request_give(request,
			    json_pack("{sbsoso}", "ledd", false, "devices",
				      describe_devices(request->show, request->session->selected),
				      "lights",
				      describe_light_states(request->show, true, request->now)));
}

const struct request_override standalone_overrides[] = {
	{"brightness", brightness}, {"stop", stop}, {"status", status}, {"next", next}, {0},
};
