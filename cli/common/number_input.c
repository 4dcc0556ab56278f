#include "cli/common/number_input.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* As much as a pipe holds, so that one read reaches the newest line. */
#define READ_SIZE 65536

static void end_text(struct number_input *input)
{
	struct error warning;
	double number = 0;
	const int result =
		text_reader_number(input->reader, input->text, input->length, &number, &warning);

	input->length = 0;
	input->is_in_document = false;
	if (result == 0) {
		input->newest = number;
		input->is_fresh = true;
	} else if (result != -ENODATA && !input->has_warned) {
		input->has_warned = true;
		fprintf(stderr, "ledctl: warning: %s; such lines are skipped\n", warning.text);
	}
}

/* JSON that is laid out for people starts and ends with a bracket on a line of its own. */
static bool ends_text(struct number_input *input)
{
	const char *end = input->text + input->length;

	if (input->length == 1 && (end[-1] == '{' || end[-1] == '['))
		input->is_in_document = true;
	return !input->is_in_document || input->length == MAX_TEXT_SIZE ||
	       ((end[-1] == '}' || end[-1] == ']') && end[-2] == '\n');
}

static void take_byte(struct number_input *input, char byte)
{
	/* A progress display ends its lines with a carriage return. */
	if ((byte == '\n' || byte == '\r') && ends_text(input))
		end_text(input);
	else if (input->length < MAX_TEXT_SIZE)
		input->text[input->length++] = byte;
}

int number_input_read(struct number_input *input, struct error *error)
{
	char bytes[READ_SIZE];
	const ssize_t got = read(STDIN_FILENO, bytes, sizeof(bytes));

	if (got < 0 && errno != EINTR && errno != EAGAIN)
		return refuse(error, "cannot read the input: %s", strerror(errno));
	for (ssize_t i = 0; i < got; i++)
		take_byte(input, bytes[i]);
	input->at_end = got == 0;
	if (input->at_end)
		end_text(input);
	return 0;
}
