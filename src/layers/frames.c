#include "layers/frames.h"

#include <stdlib.h>
#include <string.h>

#include "util/clock.h"
#include "util/text.h"

#define FRAME_GAPS " \t\n\v\f\r,#"

void session_init(struct session *session)
{
	*session = (struct session){
		.selected = NO_DEVICE,
		.priority = DEFAULT_PRIORITY,
		.depth = 8,
		.timeout = 2 * SECOND,
	};
}

bool frame_is_waiting(const struct session *session)
{
	return session->layer && session->layer->frames.has_next;
}

void session_detach(struct session *session)
{
	if (session->layer)
		session->layer->frames.owner = NULL;
	session->layer = NULL;
}

void session_close(struct show *show, struct session *session, uint64_t now)
{
	const uint64_t changes = show->stack.changes;

	if (session->layer && session->timeout == 0)
		stack_end(&show->stack, session->layer, now);
	if (session->client)
		stack_end_client(&show->stack, session->client, now);
	if (show->stack.changes != changes)
		show_render(show, now);
	session_detach(session);
}

int frame_text_tidy(char *text, struct error *error)
{
	/* Spaces alone may stand anywhere, also within a byte. */
	const bool is_list = strpbrk(text, ",#xX") != NULL;
	char *out = text;

	for (const char *group = text; *(group += strspn(group, FRAME_GAPS));) {
		const char *digits =
			group[0] == '0' && (group[1] == 'x' || group[1] == 'X') ? group + 2 : group;
		const size_t length = strcspn(digits, FRAME_GAPS);

		if (is_list && length % 2 && strspn(digits, "0123456789abcdefABCDEF") == length)
			return refuse(error,
				      "'%.*s' is not whole bytes in hex; a frame has ff8800, and "
				      "not 255,136,0 or #f80",
				      length < 20 ? (int)length : 20, digits);
		memmove(out, digits, length);
		out += length;
		group = digits + length;
	}
	*out = '\0';
	return 0;
}

int frame_check(const char *hex, size_t digits, struct error *error)
{
	size_t length = 0;

	for (; hex[length]; length++)
		if (hex_digit(hex[length]) < 0)
			return refuse(error, "character %zu of the frame, '%c', is not a hex digit",
				      length + 1, hex[length]);
	if (length != digits)
		return refuse(error, "the frame has %zu hex digit%s, and its target takes %zu",
			      length, plural(length), digits);
	return 0;
}

static int fill_layer(struct stack *stack, const struct session *session, struct layer *layer,
		      const char *target, const char *hex, struct error *error)
{
	const int result =
		target_parse(stack->config, session->selected, target, &layer->target, error);

	if (result < 0)
		return result;
	if (frame_check(hex, target_width(&layer->target) * session->depth / 4, error) < 0)
		return -EINVAL;
	text_copy(layer->name, sizeof(layer->name), "stream");
	layer->priority = (int)session->priority;
	layer->params.target = strdup(target);
	layer->frames.shown = calloc(layer->target.count + 1, sizeof(*layer->frames.shown));
	layer->frames.next = calloc(layer->target.count + 1, sizeof(*layer->frames.shown));
	if (!layer->params.target || !layer->frames.shown || !layer->frames.next)
		return out_of_memory(error);
	return stack_make_room(stack, &layer, 1, error);
}

static int start_layer(struct stack *stack, struct session *session, const char *target,
		       const char *hex, uint64_t now, struct error *error)
{
	struct layer *layer = layer_new(LAYER_FRAMES, now);
	struct layer *old = session->layer;
	const int result = layer ? fill_layer(stack, session, layer, target, hex, error)
				 : out_of_memory(error);

	if (result < 0) {
		layer_free(layer);
		return result;
	}

	const struct mask channels = mask_of_target(&layer->target);

	/* A stream that only gains or loses pixels stays beneath what has covered it. */
	layer->serial =
		old && mask_has_any(&channels, &old->target) ? old->serial : ++stack->last_serial;
	layer->request = layer->serial;
	/* The old target's last frame stays until the tick that shows the new one's first. */
	if (old) {
		old->frames.has_next = false;
		old->frames.owner = NULL;
		old->end = now;
		if (!old->frames.has_shown)
			stack_end(stack, old, now);
	}
	layer->frames.owner = &session->layer;
	session->layer = layer;
	stack_insert(stack, layer);
	return 0;
}

static void decode(struct layer *layer, const char *hex, unsigned depth)
{
	for (size_t i = 0; i < layer->target.count; i++) {
		for (unsigned part = 0; part < layer->target.pixels[i].width; part++) {
			unsigned level = 0;

			for (unsigned digit = 0; digit < depth / 4; digit++)
				level = level << 4 | (unsigned)hex_digit(*hex++);
			layer->frames.next[i].level[part] =
				(uint16_t)(depth == 8 ? level * BYTE_STEP : level);
		}
	}
}

int frames_accept(struct stack *stack, struct session *session, const char *target, const char *hex,
		  uint64_t now, struct error *error)
{
	struct layer *layer = session->layer;
	const bool displaces = frame_is_waiting(session);
	const bool same_target =
		layer && !layer->trimmed && strcmp(layer->params.target, target) == 0;
	const int result =
		same_target
			? frame_check(hex, target_width(&layer->target) * session->depth / 4, error)
			: start_layer(stack, session, target, hex, now, error);

	layer = session->layer;
	if (result < 0 || !layer)
		return result;
	decode(layer, hex, session->depth);
	if (!layer->frames.has_next)
		layer->frames.arrived = now;
	layer->frames.has_next = true;
	layer->frames.timeout = session->timeout;
	return displaces;
}
