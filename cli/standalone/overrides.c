/* The requests that mean something else without ledd, where no layer outlasts the command. */
#include "cli/standalone/kept.h"
#include "cli/standalone/standalone.h"
#include "protocol/advice.h"
#include "protocol/handlers.h"
#include "util/text.h"

/* Only `stop all` finds anything to end: the kept light. */
static int stop(struct request *request)
{
	struct stack *stack = &request->show->stack;
	const struct mask channels = mask_of_devices(stack->config, request->selected);
	const char *name = request->arguments.names[0].text;

	advice_on_stop(request, name);
	if (!same_word(name, "all"))
		return 0;
	canvas_freeze(stack, UINT8_MAX, request->now);
	kept_forget(request->show, request->selected);
	stack_touch(stack, &channels);
	stack_fade_from_frozen(stack, &channels, 0, request->arguments.params.fade, request->now);
	return 0;
}

int standalone_override(struct request *request)
{
	if (request->run == change_stop)
		request->run = stop;
	if (request->run == change_next && request->mode != MODE_CHECK)
		return fail(request->error, ENOTCONN,
			    "next needs ledd, which is not running; without it, use play");
	if (request->run == change_brightness && request->arguments.light == NO_LIGHT)
		return fail(
			request->error, ENOTCONN,
			"the master brightness needs ledd, which is not running; without it, name "
			"a light, or set brightness in [ledd]");
	return 0;
}
