/* A client's frames: one layer for each connection. */
#pragma once

#include "layers/layer.h"

struct show;

/* What the show knows of one client. */
struct session {
	int selected; /* by `use`, or NO_DEVICE */
	bool lost_device;
	uint32_t priority;
	uint32_t depth;
	uint64_t timeout;
	bool queued;
	struct layer *layer;
};

void session_init(struct session *session);
void session_detach(struct session *session);
/* Its layer stays until the timeout, if it has one. */
void session_close(struct show *show, struct session *session, uint64_t now);

/* The KEY=VALUE words of `stream`. With a target among them, `digits` is its frames' length. */
int frames_configure(struct show *show, struct session *session, char *const *words, size_t count,
		     size_t *digits, uint64_t now, struct error *error);
/* Keeps the frame for the next tick. */
int frames_accept(struct show *show, struct session *session, const char *target, const char *hex,
		  uint64_t now, struct error *error);
int frame_check(const char *hex, size_t digits, struct error *error);
bool frame_is_waiting(const struct session *session);
void frames_release(struct show *show, struct session *session, uint64_t now);

/* On a tick. */
void frames_advance(struct layer *layer, uint64_t now);
