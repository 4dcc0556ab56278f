/* The client as the library exports it. It keeps requests and their answers in step. */
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "chipctl.h"
#include "lib/client/client.h"
#include "util/text.h"

#define MAX_LINE_LENGTH 65536
#define FRAME_ERROR "error frame "

struct chipctl_client {
	struct client client;
	bool has_wide_frames;	    /* ledd has been told that levels have 16 bits */
	bool is_watching;	    /* ledd sends lines unasked, which look like answers */
	struct error refused_frame; /* what ledd said of one, until that is passed on; or "" */
	struct error error;
};

struct chipctl_client *chipctl_client_new(void)
{
	struct chipctl_client *self = calloc(1, sizeof(*self));

	if (self)
		client_init(&self->client, NULL, false);
	return self;
}

void chipctl_client_free(struct chipctl_client *client)
{
	if (!client)
		return;
	client_close(&client->client);
	free(client);
}

const char *chipctl_client_error(const struct chipctl_client *client)
{
	return client ? client->error.text : "out of memory";
}

int chipctl_client_fd(const struct chipctl_client *client)
{
	return client->client.fd;
}

int chipctl_client_connect(struct chipctl_client *client, const char *path)
{
	if (!client)
		return -ENOMEM;

	const char *chosen = path ? path : secure_getenv("LEDCTL_SOCKET");

	client_close(&client->client);
	*client = (struct chipctl_client){0};
	client_init(&client->client, chosen && *chosen ? chosen : NULL, false);
	return client_connect(&client->client, &client->error);
}

/* After any failure but ledd's own refusal, a late answer could pass for the next request's. */
static int close_if_broken(struct chipctl_client *self, int result)
{
	if (result < 0 && result != -EINVAL && result != -EIO)
		client_close(&self->client);
	return result;
}

static int require_connection(struct chipctl_client *self)
{
	return self->client.fd < 0 ? fail(&self->error, ENOTCONN, "not connected to ledd") : 0;
}

static int require_sender(struct chipctl_client *self)
{
	if (self->is_watching && self->client.fd >= 0)
		return refuse(&self->error, "after watch or subscribe, a client only receives; "
					    "send with a second one, or connect again");
	return require_connection(self);
}

/*
 * Reads until an answer is next, and notes any refusal of a frame on the way. Fails with -EAGAIN
 * rather than wait, unless it `waits`.
 */
static int find_answer(struct chipctl_client *self, bool waits)
{
	struct client *client = &self->client;
	struct pollfd readable = {client->fd, POLLIN, 0};

	for (;;) {
		if (client_has_answer(client)) {
			/* The newline ends the comparison within a shorter line. */
			if (strncmp(line_buffer_front(&client->in), FRAME_ERROR,
				    strlen(FRAME_ERROR)) != 0)
				return 0;
			client_receive(client, NULL, &self->refused_frame);
			continue;
		}
		if (!waits && poll(&readable, 1, 0) <= 0)
			return fail(&self->error, EAGAIN, "ledd has sent nothing more");

		const int result = client_read(client, &self->error);

		if (result < 0)
			return close_if_broken(self, result);
	}
}

static int take_answer(struct chipctl_client *self, const char **json)
{
	const char *text = NULL;
	const int result = client_receive(&self->client, &text, &self->error);

	if (result == 0 && json)
		*json = text;
	return close_if_broken(self, result);
}

static int report_refused_frame(struct chipctl_client *self)
{
	self->error = self->refused_frame;
	self->refused_frame.text[0] = '\0';
	return -EINVAL;
}

static bool starts_with_verb(const char *line, const char *verb)
{
	const char *rest = text_after(line + strspn(line, SPACES), verb);

	return rest && (!*rest || is_space(*rest));
}

int chipctl_client_request(struct chipctl_client *client, const char *request, const char **json)
{
	if (strchr(request, '\n'))
		return refuse(&client->error, "a request is one line, without its newline");
	if (!request[strspn(request, SPACES)])
		return refuse(&client->error, "the request is empty");
	if (starts_with_verb(request, "frame"))
		return refuse(&client->error,
			      "a frame gets no answer; send it with chipctl_client_frame()");

	int result = require_sender(client);

	if (result < 0)
		return result;
	result = client_send(&client->client, request, &client->error);
	if (result < 0)
		return close_if_broken(client, result);
	result = find_answer(client, true);
	if (result < 0)
		return result;
	result = take_answer(client, json);
	client->is_watching = result == 0 && (starts_with_verb(request, "watch") ||
					      starts_with_verb(request, "subscribe"));
	return result;
}

int chipctl_client_receive(struct chipctl_client *client, const char **json)
{
	const int result = require_connection(client) < 0 ? -ENOTCONN : find_answer(client, false);

	if (client->refused_frame.text[0])
		return report_refused_frame(client);
	return result < 0 ? result : take_answer(client, json);
}

static char *format_frame(const char *target, const uint16_t *levels, size_t count)
{
	char *line = malloc(strlen("frame  ") + strlen(target) + 4 * count + 1);

	if (!line)
		return NULL;

	char *end = stpcpy(stpcpy(stpcpy(line, "frame "), target), " ");

	for (size_t i = 0; i < 4 * count; i++)
		*end++ = "0123456789abcdef"[levels[i / 4] >> (12 - 4 * (i % 4)) & 0xf];
	*end = '\0';
	return line;
}

int chipctl_client_frame(struct chipctl_client *client, const char *target, const uint16_t *levels,
			 size_t count)
{
	if (!*target || strpbrk(target, SPACES))
		return refuse(&client->error, "a target is one word, such as ring or ring:1-3");
	if (count == 0 || count > MAX_LINE_LENGTH ||
	    strlen("frame  ") + strlen(target) + 4 * count > MAX_LINE_LENGTH)
		return refuse(&client->error, "a frame has at least one level, and at most 64 KiB");

	int result = client->has_wide_frames
			     ? require_sender(client)
			     : chipctl_client_request(client, "stream depth=16", NULL);

	if (result < 0)
		return result;
	client->has_wide_frames = true;
	result = find_answer(client, false);
	if (result < 0 && result != -EAGAIN)
		return result;
	if (client->refused_frame.text[0])
		return report_refused_frame(client);

	char *line = format_frame(target, levels, count);

	result = line ? client_send(&client->client, line, &client->error)
		      : out_of_memory(&client->error);
	free(line);
	return close_if_broken(client, result);
}
