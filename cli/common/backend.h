/*
 * The way to the chips: through ledd (backend/remote.c) or without it (standalone/backend.c).
 * Each function returns 0, or a negative errno with its message in the app. "The device" is the
 * one that -d names, or else the only one.
 */
#pragma once

#include "cli/common/app.h"
#include "cli/common/frame_input.h"

/* Draws one picture of `watch`. A failure ends the watch. */
typedef int draw_function(struct app *app, void *screen, json_t *showing);

struct backend {
	/* Runs a request to its end. The caller releases `data`, which may be NULL. */
	int (*request)(struct app *app, const char *line, json_t **data);
	/* Sets the app's `device`, unless there are several. Opens no chip. */
	int (*find_device)(struct app *app);

	/*
	 * Shows each frame of the input on `target`, and returns once the last one shows. `setup`
	 * is the request `stream` that has been run for them.
	 */
	int (*stream)(struct app *app, const char *setup, const char *target,
		      struct frame_input *input);
	/* Shows one frame on `target`, and returns once it shows. */
	int (*show_frame)(struct app *app, const char *target, const char *hex);
	/* Waits as signals_wait() does, or less long, and heals the chips that show the frame. */
	int (*keep_frame)(struct app *app, uint64_t until, int fd, bool *is_readable);
	/* Brings back the light from before show_frame(). A failure in `result` is passed on. */
	int (*end_frames)(struct app *app, int result);
	/* Calls `draw` at once and then at each change, up to the time `until` or a signal. */
	int (*watch)(struct app *app, uint64_t until, draw_function *draw, void *screen);

	/* Shows a `play` with until=disconnect, in the place of the last one. */
	int (*hold)(struct app *app, const char *line);
	/*
	 * Keeps the held scene showing while it waits for `fd`, the time `until` or a signal. It
	 * may return sooner. After a failure, further calls bring the scene back if they can.
	 */
	int (*keep_holding)(struct app *app, uint64_t until, int fd, bool *is_readable);
	/* Ends the held scene. `layer` is its name, or NULL if others may be using that name. */
	int (*end_hold)(struct app *app, const char *layer);

	/* Frees the backend's state. Returns `result`, or if that is 0, a failure to close. */
	int (*close)(struct app *app, int result);
};
