#include "protocol/handlers.h"

#include <string.h>

int streaming_frame(struct request *request)
{
	const struct token *words = request->arguments.names;
	char *hex = tokens_join(words + 1, request->arguments.name_count - 1, words[1].text);

	if (strpbrk(hex, " ,#xX") && frame_text_tidy(hex, request->error) < 0)
		return -EINVAL;

	const int dropped = frames_accept(&request->show->stack, request->session, words[0].text,
					  hex, request->now, request->error);

	request->show->dropped_frames += dropped > 0;
	return dropped < 0 ? dropped : 0;
}

int streaming_prepare(struct request *request, const struct config *config)
{
	struct arguments *arguments = &request->arguments;

	if (!arguments->params.target)
		return 0;
	return target_parse(config, request->selected, arguments->params.target, &arguments->target,
			    request->error);
}

int streaming_configure(struct request *request)
{
	const struct arguments *arguments = &request->arguments;
	struct session *session = request->session;
	struct layer *layer = session->layer;

	if (arguments_have(arguments, KEY_PRIORITY))
		session->priority = arguments->params.priority;
	if (arguments_have(arguments, KEY_DEPTH))
		session->depth = arguments->depth;
	if (arguments_have(arguments, KEY_PACE))
		session->queued = arguments->is_queued;
	if (arguments_have(arguments, KEY_TIMEOUT))
		session->timeout = arguments->timeout;
	if (layer && layer->frames.timeout != session->timeout) {
		layer->frames.timeout = session->timeout;
		layer->end = session->timeout ? request->now + session->timeout : NEVER;
	}
	if (layer)
		stack_move(&request->show->stack, layer, (int)session->priority);

	const size_t digits = target_width(&arguments->target) * session->depth / 4;

	return digits ? request_give(request, json_pack("{sI}", "digits", (json_int_t)digits)) : 0;
}

int streaming_release(struct request *request)
{
	if (request->session->layer)
		stack_end(&request->show->stack, request->session->layer, request->now);
	return 0;
}
