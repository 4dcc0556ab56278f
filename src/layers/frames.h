/* A client's frames: one layer for each connection. */
#pragma once

#include "layers/show.h"

/* What the layers know of one client. It must not be moved while it has a layer. */
struct session {
	uint64_t client;  /* marks the layers that end with it; 0 until there is one */
	int selected;	  /* the device that bare targets mean, or NO_DEVICE */
	bool lost_device; /* a reload has removed that device */
	uint32_t priority;
	uint32_t depth;
	uint64_t timeout;
	bool queued;
	struct layer *layer;
};

void session_init(struct session *session);
/* Leaves the session's layer to run out by itself. */
void session_detach(struct session *session);
/* Ends the session and its layers. Its frames stay until the timeout, if there is one. */
void session_close(struct show *show, struct session *session, uint64_t now);
/* Keeps a frame for the next tick. Returns 1 if that drops a frame, 0 if not, or a refusal. */
int frames_accept(struct stack *stack, struct session *session, const char *target, const char *hex,
		  uint64_t now, struct error *error);
/*
 * Leaves only a frame's digits, in place. Spaces and commas may part them into groups, which may
 * start with # or 0x. Refuses a list of decimal numbers, where it can be told from hex.
 */
int frame_text_tidy(char *text, struct error *error);
/* Refuses a frame that is not exactly this many hex digits. */
int frame_check(const char *hex, size_t digits, struct error *error);
/* Whether the session's last frame is yet to have its tick. */
bool frame_is_waiting(const struct session *session);
