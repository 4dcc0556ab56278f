/*
 * Without ledd, ledctl runs a show of its own, and takes only the chips that a command touches.
 * Each function returns 0, or a negative errno with its message in the app.
 */
#pragma once

#include "cli/standalone/backend.h"
#include "protocol/server.h"

/* The chips of a held scene, while another command has them. */
struct loan {
	bool is_out;
	bool was_locked[MAX_DEVICES];
	bool was_driven[MAX_DEVICES];
	uint64_t retry_at;
};

struct standalone {
	struct app *app;
	struct server server;
	struct show *show; /* the server's */
	struct session session;
	bool in_foreground; /* the chips are supervised, as under ledd */
	uint64_t silent_since[MAX_DEVICES];
	uint64_t borrowed[MAX_DEVICES]; /* the channels that are saved as possibly lit */
	int failure;			/* the first since the pictures were posted */
	struct loan loan;
};

static inline struct chipctl_device *handle_of(const struct show *show, size_t device)
{
	return show->config->devices[device].handle;
}

/* Returns the index of the device that -d names, or else of the first. */
static inline size_t standalone_selected(const struct standalone *self)
{
	return self->session.selected == NO_DEVICE ? 0 : (size_t)self->session.selected;
}

/* Makes a show on each chip's remembered light, or returns NULL. Takes the configuration over. */
struct standalone *standalone_new(struct app *app, struct config *config);
/* Refuses a request that needs ledd, and has one that means something else here run so. */
int standalone_override(struct request *request);
/* Refuses an engine=chip that would need the host to stay. Uses no bus. */
int handover_check(const struct layer *layer, struct error *error);
/* After a request: makes the picture that leaves all it should to the chips, or refuses. */
int handover_make(struct show *show, struct error *error);
/* Opens and identifies the wanted chips, before any is written to. Returns 1 if any is new. */
int standalone_take(struct standalone *self, const bool *wanted);
int standalone_take_one(struct standalone *self, size_t index);
/* Brings back the remembered light on the chips that answer. */
int standalone_restore(struct app *app);
/*
 * Waits for the show's next tick, a health check, a signal, the time `until`, or `fd` unless that
 * is -1. Returns whether `fd` is readable. From here on, a chip that loses its light is healed.
 */
bool standalone_wait(struct standalone *self, uint64_t until, int fd);
/* Ticks the show if that is due, and brings its picture to the chips. */
int standalone_advance(struct standalone *self);
/* Remembers what is showing, as the light that later commands build on. */
int standalone_keep(struct app *app);
/* Runs the request `diagnose`, which goes on past a chip that fails. */
int standalone_diagnose(struct app *app, struct request *request);

/* Members of the backend, which cli/common/backend.h describes. */
int standalone_request(struct app *app, const char *line, json_t **data);
int standalone_watch(struct app *app, uint64_t until, draw_function *draw, void *screen);
int standalone_hold(struct app *app, const char *line);
int standalone_keep_holding(struct app *app, uint64_t until, int fd, bool *is_readable);
int standalone_end_hold(struct app *app);
