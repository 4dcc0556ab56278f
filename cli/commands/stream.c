/* `stream`: a frame for each line of hex on standard input. */
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "cli/standalone/standalone.h"
#include "lib/client/client.h"
#include "util/clock.h"
#include "util/text.h"

struct stream {
	struct app *app;
	char *target;
	size_t digits;
	unsigned long line_number;
	bool at_end;
	size_t start;
	size_t end;
	char input[MAX_REQUEST_LENGTH + 1];
	char request[MAX_REQUEST_LENGTH + 1];
};

static int fill(struct stream *stream)
{
	memmove(stream->input, stream->input + stream->start, stream->end - stream->start);
	stream->end -= stream->start;
	stream->start = 0;
	if (stream->end == MAX_REQUEST_LENGTH)
		return refuse(&stream->app->error, "line %lu of the input is longer than 64 KiB",
			      stream->line_number + 1);

	const ssize_t got =
		read(STDIN_FILENO, stream->input + stream->end, MAX_REQUEST_LENGTH - stream->end);

	if (got < 0 && errno != EINTR && errno != EAGAIN)
		return refuse(&stream->app->error, "cannot read the input: %s", strerror(errno));
	stream->end += got > 0 ? (size_t)got : 0;
	stream->at_end = got == 0;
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

/* 1 with a frame, 0 if more has to be read first. */
static int next_frame(struct stream *stream, const char **hex)
{
	struct error *error = &stream->app->error;

	while (stream->start < stream->end) {
		char *line = stream->input + stream->start;
		const char *newline = memchr(line, '\n', stream->end - stream->start);
		const size_t length =
			newline ? (size_t)(newline - line) : stream->end - stream->start;

		if (!newline && !stream->at_end)
			break;
		stream->start += newline ? length + 1 : length;
		stream->line_number++;
		keep_digits(line, length);
		if (!*line)
			continue;
		if (frame_check(line, stream->digits, error) < 0)
			return refuse(error, "line %lu of the input: %s", stream->line_number,
				      error->text);
		*hex = line;
		return 1;
	}
	return 0;
}

/* ledd speaks up during a stream only if something is wrong. */
static int listen_to_ledd(struct app *app, bool until_input)
{
	struct pollfd waited[] = {{app->link.fd, POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};

	poll(waited, until_input ? 2 : 1, until_input ? -1 : 0);
	return waited[0].revents ? link_receive(&app->link, NULL, &app->error) : 0;
}

static int stream_to_ledd(struct stream *stream)
{
	struct app *app = stream->app;
	const int smallest = 1;
	const char *hex = NULL;
	int result = 0;

	/* Whatever waits in the socket would still play after we are interrupted. */
	setsockopt(app->link.fd, SOL_SOCKET, SO_SNDBUF, &smallest, sizeof(smallest));
	link_be_patient(&app->link);
	while (result >= 0 && ((result = next_frame(stream, &hex)) != 0 || !stream->at_end)) {
		const bool has_frame = result > 0;

		if (result >= 0)
			result = listen_to_ledd(app, !has_frame);
		if (result == 0 && !has_frame)
			result = fill(stream);
		if (result == 0 && has_frame) {
			snprintf(stream->request, sizeof(stream->request), "frame %s %s",
				 stream->target, hex);
			result = link_send(&app->link, stream->request, &app->error);
		}
	}
	/* Its answer comes once the last frame has reached the chips. */
	return result < 0 ? result : link_request(&app->link, "stream", NULL, &app->error);
}

static int take_frames(struct stream *stream)
{
	struct app *app = stream->app;
	const char *hex = NULL;

	while (!app->session.queued || !frame_is_waiting(&app->session)) {
		int result = next_frame(stream, &hex);

		if (result <= 0)
			return result;
		result = frames_accept(app->show, &app->session, stream->target, hex, clock_now(),
				       &app->error);
		if (result < 0)
			return result;
	}
	return 0;
}

static int stream_to_chips(struct stream *stream)
{
	struct app *app = stream->app;
	int result = local_catch_signals(app);

	/* With no layer beneath to return, the last frame stays for good. */
	app->session.timeout = 0;
	while (result == 0 && !app->caught_signal && (result = take_frames(stream)) == 0) {
		const bool waiting = frame_is_waiting(&app->session);
		const bool reading = !stream->at_end && !(waiting && app->session.queued);

		if (!waiting && !reading)
			break;
		if (local_wait(app, show_next_tick(app->show), reading ? STDIN_FILENO : -1))
			result = fill(stream);
		if (result == 0)
			result = local_advance(app);
	}

	const struct error first = app->error;
	const int kept = local_keep(app);

	if (result == 0)
		return kept;
	app->error = first;
	return result;
}

static int set_up(struct stream *stream)
{
	struct app *app = stream->app;
	char *start = NULL;
	json_t *data = NULL;

	if (asprintf(&start, "stream pace=queue target=%s", stream->target) < 0)
		return out_of_memory(&app->error);

	char *line = app_line(app, start, 2);
	const int result = line ? app_request(app, line, &data) : out_of_memory(&app->error);

	stream->digits = (size_t)number_at(data, "digits");
	json_decref(data);
	free(line);
	free(start);
	return result;
}

int command_stream(struct app *app)
{
	int result = app_connect(app);

	if (result == 0)
		result = app_need_devices(app);
	if (result < 0)
		return result;

	struct stream *stream = calloc(1, sizeof(*stream));

	if (!stream)
		return out_of_memory(&app->error);
	stream->app = app;
	stream->target = app->words[1];
	words_squeeze(stream->target);
	result = set_up(stream);
	if (result == 0)
		result = app_has_ledd(app) ? stream_to_ledd(stream) : stream_to_chips(stream);
	free(stream);
	return result;
}
