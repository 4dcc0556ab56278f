#include "cli/backend/remote.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/common/print.h"
#include "cli/common/signals.h"
#include "util/text.h"

/* A tick, at the default fps. */
#define DROPPED_FRAME_TIME (SECOND / 60)

struct remote {
	struct client client;
	struct chipctl_device *copy; /* of the device that ledd holds; never opened */
	char *held; /* the request that a new connection needs to show the scene again, or NULL */
};

static struct client *client_of(const struct app *app)
{
	return &((struct remote *)app->backend_state)->client;
}

static int receive(struct client *client, json_t **data, struct error *error)
{
	const char *text = NULL;
	const int result = client_receive(client, &text, error);

	if (result < 0 || !text || !data)
		return result;
	*data = json_loads(text, 0, NULL);
	return *data ? 0 : fail(error, EPROTO, CLIENT_FOREIGN_ANSWER);
}

int remote_ask(struct client *client, const char *line, json_t **data, struct error *error)
{
	const int result = client_send(client, line, error);

	return result < 0 ? result : receive(client, data, error);
}

int remote_use(struct client *client, const char *device, json_t **data, struct error *error)
{
	char *line = line_of("use", NULL, (const char *[]){device, NULL});

	if (!line)
		return out_of_memory(error);

	const int result = remote_ask(client, line, data, error);

	free(line);
	return result;
}

static int request(struct app *app, const char *line, json_t **data)
{
	return remote_ask(client_of(app), line, data, &app->error);
}

static int diagnose(struct app *app, json_t **report)
{
	return request(app, "diagnose", report);
}

int remote_reload(struct app *app)
{
	const char *message = "";
	const int result = client_request(client_of(app), "verbose reload", &message, &app->error);
	char *first = strstr(app->error.text, DIAGNOSTIC_SEPARATOR);
	json_t *data = result == 0 && message ? json_loads(message, 0, NULL) : NULL;

	print_advice(data, "");
	json_decref(data);
	if (result != -EINVAL || !first)
		return result;
	/* ledd's answer is one line. */
	for (const char *fault = strstr(message, DIAGNOSTIC_SEPARATOR); fault;) {
		fault += strlen(DIAGNOSTIC_SEPARATOR);

		const char *next = strstr(fault, DIAGNOSTIC_SEPARATOR);

		fprintf(stderr, "%.*s\n", (int)(next ? (size_t)(next - fault) : strlen(fault)),
			fault);
		fault = next;
	}
	*first = '\0';
	return result;
}

static int copy_device(struct app *app, json_t *device, struct chipctl_device **copy)
{
	const char *key = NULL;
	json_t *value = NULL;

	if (!json_is_object(device))
		return app_refuse_several(app);
	*copy = chipctl_new_for_ledctl();
	if (!*copy)
		return out_of_memory(&app->error);
	json_object_foreach(json_object_get(device, "settings"), key, value)
	{
		if (!json_is_string(value) ||
		    chipctl_configure(*copy, key, json_string_value(value)) < 0)
			return fail(&app->error, EPROTO,
				    "ledd is of another version than ledctl; restart it");
	}
	if (is_true_at(device, "simulated"))
		chipctl_simulate(*copy);
	return 0;
}

static int find_device(struct app *app, struct chipctl_device **handle)
{
	struct remote *remote = app->backend_state;
	json_t *data = NULL;
	int result = remote_use(&remote->client, app->options.device, &data, &app->error);

	if (result < 0)
		return result;
	result = copy_device(app, json_object_get(data, "device"), &remote->copy);
	json_decref(data);
	*handle = remote->copy;
	return result;
}

static int send_frame(struct app *app, const char *target, const char *hex)
{
	char line[MAX_REQUEST_LENGTH + 1];
	const int length = snprintf(line, sizeof(line), "frame %s %s", target, hex);

	if (length < 0 || (size_t)length >= sizeof(line))
		return refuse(
			&app->error,
			"the target and a frame's digits together are longer than the 64 KiB that "
			"ledd takes; name the target as a [light] in the configuration");
	return client_send(client_of(app), line, &app->error);
}

static int show_frame(struct app *app, const char *target, const char *hex)
{
	const int result = send_frame(app, target, hex);

	return result < 0 ? result : request(app, "stream", NULL);
}

static int keep_frame(struct app *app, uint64_t until, int fd, bool *is_readable)
{
	(void)app;
	*is_readable = signals_wait(until, fd);
	return 0;
}

static int end_frames(struct app *app, int result)
{
	return result < 0 ? result : request(app, "release", NULL);
}

static int watch(struct app *app, uint64_t until, draw_function *draw, void *screen)
{
	struct client *client = client_of(app);
	int result = client_send(client, "watch", &app->error);

	/* The first picture is shown however short the duration is. */
	for (bool first = true; result == 0 && !signals_caught() && (first || clock_now() < until);
	     first = false) {
		json_t *showing = NULL;

		if (!first && !client_has_answer(client) && !signals_wait(until, client->fd))
			continue;
		result = receive(client, &showing, &app->error);
		if (result < 0)
			return result;
		result = draw(app, screen, showing);
		json_decref(showing);
	}
	return result;
}

/* The ledd that answers now may have other files than the one that was checked at the start. */
static int reconnect(struct app *app)
{
	struct client *client = client_of(app);
	json_t *data = NULL;
	int result = client_reconnect(client, clock_now(), &app->error);

	if (result < 0)
		return result;
	result = remote_use(client, app->options.device, &data, &app->error);
	if (result == 0 && ((app->options.device && !is_true_at(data, "held")) ||
			    (app->options.simulate && !is_true_at(data, "simulated"))))
		result = fail(&app->error, ENOTCONN, "ledd has come back with other chips");
	json_decref(data);
	if (result < 0)
		client_close(client);
	return result;
}

/* Unless ledd itself has given the failure, the connection is of no more use. */
static int request_or_drop(struct app *app, const char *line)
{
	if (client_of(app)->fd < 0)
		return fail(&app->error, ENOTCONN, "ledd is not running any more");

	const int result = request(app, line, NULL);

	if (result < 0 && result != -EIO && result != -EINVAL)
		client_close(client_of(app));
	return result;
}

static int hold(struct app *app, const char *line)
{
	struct remote *remote = app->backend_state;

	free(remote->held);
	remote->held = strdup(line);
	return remote->held ? request_or_drop(app, line) : out_of_memory(&app->error);
}

static int keep_holding(struct app *app, uint64_t until, int fd, bool *is_readable)
{
	struct remote *remote = app->backend_state;
	struct client *client = &remote->client;
	bool has_hung_up = false;

	if (client->fd < 0)
		until = earlier(until, client->next_attempt);
	/* ledd sends nothing unasked, so a readable socket is a closed one. */
	*is_readable = signals_wait_for_two(until, fd, client->fd, &has_hung_up);
	if (has_hung_up) {
		client_close(client);
		return fail(&app->error, ECONNRESET,
			    "ledd has closed the connection; the scene returns when ledd does");
	}
	if (client->fd >= 0 || reconnect(app) < 0 || !remote->held)
		return 0;
	return request_or_drop(app, remote->held);
}

/* Closing the connection ends the layer too, but `stop` waits until the chips show that. */
static int end_hold(struct app *app, const char *layer)
{
	char line[NAME_SIZE + sizeof("stop ")];

	if (!layer || client_of(app)->fd < 0)
		return 0;
	snprintf(line, sizeof(line), "stop %s", layer);
	return request_or_drop(app, line);
}

/* ledd sends something during a stream only if a frame has failed. */
static int check_for_error(struct app *app, bool until_input)
{
	struct pollfd waited[] = {{client_of(app)->fd, POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};

	poll(waited, until_input ? 2 : 1, until_input ? -1 : 0);
	return waited[0].revents ? client_receive(client_of(app), NULL, &app->error) : 0;
}

/* Sends the frame, or reads more input if there is none. */
static int stream_to_ledd(struct app *app, const char *target, const char *hex,
			  struct frame_input *input)
{
	int result = check_for_error(app, !hex);

	if (result == 0)
		result = hex ? send_frame(app, target, hex) : frame_input_read(input, &app->error);
	if (result != -ECONNRESET)
		return result;
	client_close(client_of(app));
	fputs("ledctl: warning: ledd has closed the connection; the frames go on when it returns\n",
	      stderr);
	return 0;
}

/* Drops the frame in the time that it would have taken, since its maker may have no clock. */
static int stream_to_nobody(struct app *app, const char *hex, struct frame_input *input)
{
	if (hex)
		signals_wait(clock_now() + DROPPED_FRAME_TIME, -1);
	else if (signals_wait(client_of(app)->next_attempt, STDIN_FILENO))
		return frame_input_read(input, &app->error);
	return 0;
}

/* Fails only if the new ledd refuses the stream. */
static int resume_stream(struct app *app, const char *setup, const char *target, const char *newest)
{
	if (reconnect(app) < 0)
		return 0;
	if (request_or_drop(app, setup) == -EINVAL)
		return -EINVAL;
	if (client_of(app)->fd < 0)
		return 0;
	client_begin_stream(client_of(app));
	/* A connection that has failed again shows at the next read. */
	if (*newest)
		send_frame(app, target, newest);
	return 0;
}

static int stream(struct app *app, const char *setup, const char *target, struct frame_input *input)
{
	const struct client *client = client_of(app);
	char newest[MAX_REQUEST_LENGTH + 1] = "";

	/* Whatever waits in the socket would still play after we are interrupted. */
	client_begin_stream(client);
	for (;;) {
		const char *hex = NULL;
		int result = client->fd < 0 ? resume_stream(app, setup, target, newest) : 0;

		if (result < 0)
			return result;
		result = frame_input_next(input, &hex, &app->error);
		if (result < 0)
			return result;
		/* ledd answers a bare `stream` once the last frame has reached the chips. */
		if (!hex && input->at_end)
			return request_or_drop(app, "stream");
		if (hex)
			text_copy(newest, sizeof(newest), hex);
		result = client->fd >= 0 ? stream_to_ledd(app, target, hex, input)
					 : stream_to_nobody(app, hex, input);
		if (result < 0)
			return result;
	}
}

static int close_remote(struct app *app, int result)
{
	struct remote *remote = app->backend_state;

	client_close(&remote->client);
	chipctl_free(remote->copy);
	free(remote->held);
	free(remote);
	return result;
}

static const struct backend remote_backend = {
	.request = request,
	.diagnose = diagnose,
	.device = find_device,
	.stream = stream,
	.show_frame = show_frame,
	.keep_frame = keep_frame,
	.end_frames = end_frames,
	.watch = watch,
	.hold = hold,
	.keep_holding = keep_holding,
	.end_hold = end_hold,
	.close = close_remote,
};

int remote_start(struct app *app, struct client *client)
{
	struct remote *remote = calloc(1, sizeof(*remote));

	if (!remote)
		return out_of_memory(&app->error);
	client_init(&remote->client, NULL, false);
	client_move(&remote->client, client);
	app->backend = &remote_backend;
	app->backend_state = remote;
	return 0;
}
