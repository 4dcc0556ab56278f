/*
 * The way to the chips: through ledd (backend/remote.c) or without it (standalone/backend.c).
 * Each function returns 0, or a negative errno with its message in the app.
 */
#pragma once

#include "cli/common/app.h"
#include "cli/common/frame_input.h"

/* Draws one picture of `watch`. A failure ends the watch. */
typedef int draw_function(struct app *app, void *screen, json_t *showing);

struct backend {
	/* Runs a request to its end. The caller releases `data`, which may be NULL. */
	int (*request)(struct app *app, const char *line, json_t **data);
	/*
	 * Shows each frame of the input on `target`, and returns once the last one shows. `setup`
	 * is the request `stream` that has been run for them.
	 */
	int (*stream)(struct app *app, const char *setup, const char *target,
		      struct frame_input *input);
	/* Calls `draw` at once and then at each change, up to the time `until` or a signal. */
	int (*watch)(struct app *app, uint64_t until, draw_function *draw, void *screen);

	/* Holds a `play` with until=disconnect, in the place of the last one. */
	int (*hold)(struct app *app, const char *line);
	/* Holds a frame on `target` instead, and returns once it shows. */
	int (*hold_frame)(struct app *app, const char *target, const char *hex);
	/*
	 * Keeps what is held showing while it waits for `fd`, the time `until` or a signal. It may
	 * return sooner. After a failure, further calls bring a scene back if they can.
	 */
	int (*keep_holding)(struct app *app, uint64_t until, int fd, bool *is_readable);
	/* Restores the light beneath what is held. */
	int (*end_hold)(struct app *app);

	/* Frees the backend's state. Returns `result`, or if that is 0, a failure to close. */
	int (*close)(struct app *app, int result);
};
