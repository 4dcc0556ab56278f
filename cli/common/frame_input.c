#include "cli/common/frame_input.h"

#include <string.h>
#include <unistd.h>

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

/* Spaces may group the digits. */
static void keep_digits(char *line, size_t length)
{
	char *out = line;

	for (size_t i = 0; i < length; i++)
		if (!is_space(line[i]))
			*out++ = (char)(line[i] ? line[i] : '?');
	*out = '\0';
}

int frame_input_next(struct frame_input *input, const char **hex, struct error *error)
{
	size_t length = 0;

	while (line_buffer_find(&input->buffer, &length) || (input->at_end && length > 0)) {
		char *line = line_buffer_take(&input->buffer);

		input->line_number++;
		keep_digits(line, length);
		if (!*line)
			continue;
		if (frame_check(line, input->digits, error) < 0)
			return refuse(error, "line %lu of the input: %s", input->line_number,
				      error->text);
		*hex = line;
		return 1;
	}
	return 0;
}
