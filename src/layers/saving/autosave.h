/*
 * Decides when the state that `remember` keeps is written, so that a disk is written seldom. It has
 * no clock or I/O of its own: its host passes the time in, and writes the texts that it is given.
 *
 * A change that a request makes is written. One that time makes is written only when no layer is
 * left that will end, since scenes can follow each other for ever.
 */
#pragma once

#include "layers/show.h"
#include "util/clock.h"

/* The least time between two writes, and the most that a change waits for one. */
#define AUTOSAVE_INTERVAL (5 * SECOND)
/* A change waits at least this long, so that those that follow it share its write. */
#define AUTOSAVE_DELAY SECOND

struct autosave {
	char *written; /* the state that the file stands for, or NULL if that is not known */
	char *seen;    /* the state at the last change; kept up only while no write waits */
	uint64_t lasting_changes;
	uint64_t not_before;
	uint64_t due; /* NEVER while nothing waits */
};

/* Starts with a file that brings back just what the show has. */
void autosave_start(struct autosave *autosave, const struct show *show);
void autosave_free(struct autosave *autosave);

/* Notes the show's changes, and returns when autosave_take() is due, or NEVER. */
uint64_t autosave_follow(struct autosave *autosave, const struct show *show, uint64_t now);
/* Runs show_tick(), and notes its changes as those that time has made. */
void autosave_tick(struct autosave *autosave, struct show *show, uint64_t now);
/* Returns a text to write and to free, or NULL if none is needed or, before exit, due yet. */
char *autosave_take(struct autosave *autosave, const struct show *show, bool at_exit, uint64_t now);
/* Says that the file may be behind, so a write is due. `text` is what it holds, or NULL. */
void autosave_invalidate(struct autosave *autosave, const char *text, uint64_t now);
