#include "cli/backend/remote.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/common/print.h"
#include "cli/common/signals.h"
#include "util/text.h"

/* A tick, at the default fps. */
#define DROPPED_FRAME_TIME (SECOND / 60)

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
	CLEANUP(text_free) char *line = line_of("use", NULL, (const char *[]){device, NULL});

	return line ? remote_ask(client, line, data, error) : out_of_memory(error);
}

/* Unless ledd itself has given the failure, the connection is of no more use, and is closed. */
static int request(struct app *app, const char *line, json_t **data)
{
	if (app->ledd.fd < 0)
		return fail(&app->error, ENOTCONN, "ledd is not running any more");

	const int result = remote_ask(&app->ledd, line, data, &app->error);

	if (result < 0 && result != -EIO && result != -EINVAL)
		client_close(&app->ledd);
	return result;
}

int remote_reload(struct app *app)
{
	const char *message = "";
	const int result = client_request(&app->ledd, "verbose reload", &message, &app->error);
	json_auto_t *data = result == 0 && message ? json_loads(message, 0, NULL) : NULL;
	char *first = strstr(app->error.text, DIAGNOSTIC_SEPARATOR);

	print_advice(data, "");
	if (result != -EINVAL || !first)
		return result;
	/* The files' faults come on one line, which may be longer than the app's error. */
	for (const char *end = strstr(message, DIAGNOSTIC_SEPARATOR); end;) {
		const char *fault = end + strlen(DIAGNOSTIC_SEPARATOR);

		end = strstr(fault, DIAGNOSTIC_SEPARATOR);
		fprintf(stderr, "%.*s\n", end ? (int)(end - fault) : INT_MAX, fault);
	}
	*first = '\0';
	return result;
}

/* The handle is a copy of the settings of ledd's device, and is never opened. */
int remote_find_device(struct app *app)
{
	json_auto_t *ledd = NULL;
	const int result = remote_use(&app->ledd, app->options.device, &ledd, &app->error);
	const json_t *device = json_object_get(ledd, "device");
	const char *key = NULL;
	const json_t *value = NULL;

	if (result < 0 || !json_is_object(device))
		return result;
	app->device = chipctl_new_for_ledctl();
	if (!app->device)
		return out_of_memory(&app->error);
	json_object_foreach(json_object_get(device, "settings"), key, value)
	{
		if (!json_is_string(value) ||
		    chipctl_configure(app->device, key, json_string_value(value)) < 0)
			return fail(&app->error, EPROTO,
				    "ledd is of another version than ledctl; restart it");
	}
	if (is_true_at(device, "simulated"))
		chipctl_simulate(app->device);
	return 0;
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
	return client_send(&app->ledd, line, &app->error);
}

static int hold_frame(struct app *app, const char *target, const char *hex)
{
	const int result = send_frame(app, target, hex);

	return result < 0 ? result : request(app, "stream", NULL);
}

static int watch(struct app *app, uint64_t until, draw_function *draw, void *screen)
{
	struct client *ledd = &app->ledd;
	int result = client_send(ledd, "watch", &app->error);

	if (result < 0)
		return result;
	do {
		json_auto_t *showing = NULL;

		result = receive(ledd, &showing, &app->error);
		if (result < 0)
			return result;
		result = draw(app, screen, showing);
		if (result < 0)
			return result;
		if (!client_has_answer(ledd) && !signals_wait(until, ledd->fd))
			return 0;
	} while (!signals_caught() && clock_now() < until);
	return 0;
}

/*
 * Connects again, if it is time to try. A ledd that has come back with other chips counts as none.
 */
static bool reconnect(struct app *app)
{
	json_auto_t *ledd = NULL;

	if (client_reconnect(&app->ledd, clock_now(), &app->error) < 0)
		return false;
	if (remote_use(&app->ledd, app->options.device, &ledd, &app->error) == 0 &&
	    (!app->options.device || is_true_at(ledd, "held")) &&
	    (!app->options.simulate || is_true_at(ledd, "simulated")))
		return true;
	client_close(&app->ledd);
	return false;
}

/* With its age, the scene stays dark under a new ledd if it has been switched off meanwhile. */
static int show_held(struct app *app)
{
	char age[32];

	snprintf(age, sizeof(age), "age=%" PRIu64 "ms",
		 (clock_now() - app->held.since) / MILLISECOND);
	return app_request(app, line_of(app->held.request, (char *[]){age, NULL}, NULL), NULL);
}

static int hold(struct app *app, const char *line)
{
	if (!app->held.request)
		app->held.since = clock_now();
	free(app->held.request);
	app->held.request = strdup(line);
	return app->held.request ? show_held(app) : out_of_memory(&app->error);
}

static int keep_holding(struct app *app, uint64_t until, int fd, bool *is_readable)
{
	struct pollfd waited[] = {{fd, POLLIN, 0}, {app->ledd.fd, POLLIN, 0}};

	if (app->ledd.fd < 0)
		until = earlier(until, app->ledd.next_attempt);
	signals_poll(until, waited, ARRAY_SIZE(waited));
	*is_readable = waited[0].revents != 0;
	/* ledd sends nothing unasked, so a readable socket is a closed one. */
	if (waited[1].revents) {
		client_close(&app->ledd);
		return fail(&app->error, ECONNRESET, "ledd has closed the connection; %s",
			    app->held.request ? "the scene returns when ledd does"
					      : "look at its log");
	}
	return app->ledd.fd < 0 && reconnect(app) && app->held.request ? show_held(app) : 0;
}

/* Closing the connection ends the layer too, but these requests wait until the chips show that. */
static int end_hold(struct app *app)
{
	/* A name that the user has chosen may be that of another run's layer by now. */
	const char *layer = text_after(app->held.own_layer, "layer=");

	if (!app->held.request)
		return request(app, "release", NULL);
	if (!layer || app->ledd.fd < 0)
		return 0;
	return app_request(app, line_of("stop", NULL, (const char *[]){layer, NULL}), NULL);
}

/* Sends the frame, or reads more input if there is none. */
static int stream_to_ledd(struct app *app, const char *target, const char *hex,
			  struct frame_input *input)
{
	struct pollfd waited[] = {{STDIN_FILENO, POLLIN, 0}, {app->ledd.fd, POLLIN, 0}};

	signals_poll(hex ? 0 : NEVER, waited, ARRAY_SIZE(waited));

	/* ledd sends something during a stream only if a frame has failed. */
	const int result = waited[1].revents ? client_receive(&app->ledd, NULL, &app->error) : 0;

	if (result < 0)
		return result;
	return hex ? send_frame(app, target, hex) : frame_input_read(input, &app->error);
}

/* Drops the frame in the time that it would have taken, since its maker may have no clock. */
static int stream_to_nobody(struct app *app, const char *hex, struct frame_input *input)
{
	if (hex)
		signals_wait(clock_now() + DROPPED_FRAME_TIME, -1);
	else if (signals_wait(app->ledd.next_attempt, STDIN_FILENO))
		return frame_input_read(input, &app->error);
	return 0;
}

/* Fails only if the new ledd refuses the stream. */
static int resume_stream(struct app *app, const char *setup, const char *target, const char *newest)
{
	if (reconnect(app) && request(app, setup, NULL) == -EINVAL)
		return -EINVAL;
	if (app->ledd.fd < 0)
		return 0;
	client_begin_stream(&app->ledd);
	/* A connection that has failed again shows at the next read. */
	if (*newest)
		send_frame(app, target, newest);
	return 0;
}

static int stream(struct app *app, const char *setup, const char *target, struct frame_input *input)
{
	char newest[MAX_REQUEST_LENGTH + 1] = "";

	/* Whatever waits in the socket would still play after we are interrupted. */
	client_begin_stream(&app->ledd);
	for (;;) {
		const char *hex = NULL;

		if (app->ledd.fd < 0 && resume_stream(app, setup, target, newest) < 0)
			return -EINVAL;
		if (frame_input_next(input, &hex, &app->error) < 0)
			return -EINVAL;
		/* ledd answers a bare `stream` once the last frame has reached the chips. */
		if (!hex && input->at_end)
			return request(app, "stream", NULL);
		if (hex)
			text_copy(newest, sizeof(newest), hex);

		const int result = app->ledd.fd >= 0 ? stream_to_ledd(app, target, hex, input)
						     : stream_to_nobody(app, hex, input);

		if (result == -ECONNRESET) {
			client_close(&app->ledd);
			print_warning("warning: ledd has closed the connection; the frames go on "
				      "when it returns");
		} else if (result < 0) {
			return result;
		}
	}
}

static int close_remote(struct app *app, int result)
{
	client_close(&app->ledd);
	chipctl_free(app->device);
	free(app->held.request);
	return result;
}

const struct backend remote_backend = {
	.request = request,
	.stream = stream,
	.watch = watch,
	.hold = hold,
	.hold_frame = hold_frame,
	.keep_holding = keep_holding,
	.end_hold = end_hold,
	.close = close_remote,
};
