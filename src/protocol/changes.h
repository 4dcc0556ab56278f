/* The handlers of the requests that change the light. Each returns 0, or a refusal. */
#pragma once

#include "protocol/request.h"

int change_set(const struct request *request);
int change_breathe(const struct request *request);
int change_blink(const struct request *request);
int change_play(const struct request *request);
int change_next(const struct request *request);
int change_stop(const struct request *whole);
int change_off(const struct request *whole);
int change_on(const struct request *request);
int change_toggle(const struct request *request);
int change_brightness(const struct request *whole);

/*
 * Takes `fade=TIME` out of the request's words. Leaves `fade` alone if there is none. Unless
 * `allows_keys`, any other KEY=VALUE is refused.
 */
int change_take_fade(struct request *request, bool allows_keys, uint64_t *fade);
/* Takes the fade out of a `stop`, and refuses it unless just a name is left. */
int change_read_stop(struct request *request, uint64_t *fade);

/* Where `on` and `toggle` find what a light is doing, and what it did before. */
struct change_switcher {
	bool (*is_on)(const struct request *request, const struct target *target);
	/* Takes over `white`, which is the layer of `set TARGET on`, also on failure. */
	int (*switch_on)(const struct request *request, struct layer *white);
};

/* Runs `on`, or with `may_switch_off`, `toggle`. */
int change_switch(const struct request *whole, const struct change_switcher *switcher,
		  bool may_switch_off);
/* Answers whether one of those that start a layer would be refused or unseen. Changes nothing. */
int change_check(const struct request *whole);
