#include "cli/common/frame_input.h"

#include <string.h>
#include <unistd.h>

#include "layers/frames.h"
#include "protocol/request.h"
#include "util/text.h"

int frame_input_read(struct frame_input *input, struct error *error)
{
	const size_t room = MAX_REQUEST_LENGTH - line_buffer_length(&input->buffer);

	if (room == 0)
		return refuse(error, "line %lu of the input is longer than 64 KiB",
			      input->line_number + 1);

	const ssize_t got = line_buffer_read(&input->buffer, STDIN_FILENO, room);

	if (got < 0 && errno == ENOMEM)
		return out_of_memory(error);
	if (got < 0 && errno != EINTR && errno != EAGAIN)
		return refuse(error, "cannot read the input: %s", strerror(errno));
	input->at_end = got == 0;
	return 0;
}

/*
 * Turns the first CR that ends a line into a newline. One with a blank after it, in the midst of a
 * frame, is what paste(1) makes of two files with CRLF.
 */
static void end_line_at_return(struct frame_input *input)
{
	const size_t length = line_buffer_length(&input->buffer);
	char *text = length ? line_buffer_front(&input->buffer) : NULL;
	size_t digits = 0;

	for (size_t i = 0; i < length && text[i] != '\n'; i++) {
		const bool may_go_on = i + 1 == length || text[i + 1] == ' ' || text[i + 1] == '\t';

		digits += hex_digit(text[i]) >= 0;
		if (text[i] == '\r' && (!may_go_on || digits >= input->digits)) {
			text[i] = '\n';
			input->after_return = true;
			return;
		}
	}
}

/* Returns the next line, or NULL if it has not come whole. */
static char *take_line(struct frame_input *input)
{
	size_t length = 0;

	if (input->after_return && line_buffer_length(&input->buffer)) {
		if (*line_buffer_front(&input->buffer) == '\n')
			line_buffer_take(&input->buffer);
		input->after_return = false;
	}
	end_line_at_return(input);
	if (!line_buffer_find(&input->buffer, &length) && !(input->at_end && length > 0))
		return NULL;

	char *line = line_buffer_take(&input->buffer);

	input->line_number++;
	for (char *nul = line; (nul = memchr(nul, '\0', length - (size_t)(nul - line)));)
		*nul = '?';
	return text_trim(text_after_mark(line));
}

int frame_input_next(struct frame_input *input, const char **hex, struct error *error)
{
	for (char *line = NULL; (line = take_line(input));) {
		if (!*line || (line[0] == '#' && (!line[1] || is_space(line[1]))))
			continue;
		if (frame_text_tidy(line, error) < 0 || frame_check(line, input->digits, error) < 0)
			return refuse(error, "line %lu of the input: %s", input->line_number,
				      error->text);
		*hex = line;
		return 1;
	}
	return 0;
}
