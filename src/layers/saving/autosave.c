#include "layers/saving/autosave.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "layers/saving/saved.h"

static void plan_write(struct autosave *autosave, uint64_t now)
{
	if (autosave->due == NEVER)
		autosave->due = MAX(now + AUTOSAVE_DELAY, autosave->not_before);
}

void autosave_start(struct autosave *autosave, const struct show *show)
{
	*autosave = (struct autosave){.written = saved_format_remembered(show, NEVER),
				      .seen = saved_format_remembered(show, NEVER),
				      .lasting_changes = show->stack.lasting_changes,
				      .due = NEVER};
}

void autosave_free(struct autosave *autosave)
{
	free(autosave->written);
	free(autosave->seen);
	autosave->written = autosave->seen = NULL;
}

/* Returns whether the state differs from the one that was last seen. */
static bool look(struct autosave *autosave, const struct show *show)
{
	char *state = saved_format_remembered(show, NEVER);
	const bool differs = !state || !autosave->seen || strcmp(state, autosave->seen) != 0;

	free(autosave->seen);
	autosave->seen = state;
	return differs;
}

static void note_changes(struct autosave *autosave, const struct show *show, bool by_request,
			 uint64_t now)
{
	const bool has_changed = autosave->lasting_changes != show->stack.lasting_changes;

	autosave->lasting_changes = show->stack.lasting_changes;
	if (!has_changed || autosave->due != NEVER)
		return;
	/* Many requests, such as a monitor's, change nothing that is remembered. */
	if (show_next_end(show) == NEVER || (look(autosave, show) && by_request))
		plan_write(autosave, now);
}

uint64_t autosave_follow(struct autosave *autosave, const struct show *show, uint64_t now)
{
	note_changes(autosave, show, true, now);
	return autosave->due;
}

void autosave_tick(struct autosave *autosave, struct show *show, uint64_t now)
{
	note_changes(autosave, show, true, now);
	show_tick(show, now);
	note_changes(autosave, show, false, now);
}

void autosave_invalidate(struct autosave *autosave, const char *text, uint64_t now)
{
	autosave_free(autosave);
	autosave->written = text ? strdup(text) : NULL;
	plan_write(autosave, now);
}

char *autosave_take(struct autosave *autosave, const struct show *show, bool at_exit, uint64_t now)
{
	if (!at_exit && autosave_follow(autosave, show, now) > now)
		return NULL;

	char *state = saved_format_remembered(show, NEVER);
	char *text = state ? saved_format_remembered(show, now) : NULL;

	autosave->due = NEVER;
	if (!text) {
		free(state);
		plan_write(autosave, now);
		return NULL;
	}

	/* At exit, a layer with `repeat` that has merely gone on is a change too. */
	const bool is_same =
		autosave->written && strcmp(at_exit ? text : state, autosave->written) == 0;

	autosave_free(autosave);
	autosave->written = state;
	autosave->seen = strdup(state);
	if (is_same) {
		free(text);
		return NULL;
	}
	autosave->not_before = now + AUTOSAVE_INTERVAL;
	return text;
}
