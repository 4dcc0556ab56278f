#include "layers/autosave.h"

#include <stdlib.h>
#include <string.h>

#include "layers/saved.h"

static void plan_write(struct autosave *autosave, uint64_t now)
{
	const uint64_t wanted = now + AUTOSAVE_DELAY;

	if (autosave->due == NEVER)
		autosave->due = wanted > autosave->not_before ? wanted : autosave->not_before;
}

void autosave_start_in_step(struct autosave *autosave, const struct show *show)
{
	*autosave = (struct autosave){.written = saved_format_remembered(show, NEVER),
				      .lasting_changes = show->stack.lasting_changes,
				      .due = NEVER};
}

void autosave_start_behind(struct autosave *autosave, const struct show *show, const char *text,
			   uint64_t now)
{
	*autosave = (struct autosave){.written = text ? strdup(text) : NULL,
				      .lasting_changes = show->stack.lasting_changes,
				      .due = NEVER};
	plan_write(autosave, now);
}

void autosave_free(struct autosave *autosave)
{
	free(autosave->written);
	autosave->written = NULL;
}

uint64_t autosave_follow(struct autosave *autosave, const struct show *show, uint64_t now)
{
	if (autosave->lasting_changes != show->stack.lasting_changes)
		plan_write(autosave, now);
	autosave->lasting_changes = show->stack.lasting_changes;
	return autosave->due;
}

void autosave_invalidate(struct autosave *autosave, uint64_t now)
{
	autosave_free(autosave);
	plan_write(autosave, now);
}

/* With `progress_counts`, a layer with `repeat` that has merely gone on is a change too. */
static char *take(struct autosave *autosave, const struct show *show, bool progress_counts,
		  uint64_t now)
{
	char *state = saved_format_remembered(show, NEVER);
	char *text = state ? saved_format_remembered(show, now) : NULL;

	autosave->due = NEVER;
	if (!text) {
		free(state);
		plan_write(autosave, now);
		return NULL;
	}

	const bool is_same =
		autosave->written && strcmp(progress_counts ? text : state, autosave->written) == 0;

	free(autosave->written);
	autosave->written = state;
	if (is_same) {
		free(text);
		return NULL;
	}
	autosave->not_before = now + AUTOSAVE_INTERVAL;
	return text;
}

char *autosave_take(struct autosave *autosave, const struct show *show, uint64_t now)
{
	return autosave_follow(autosave, show, now) <= now ? take(autosave, show, false, now)
							   : NULL;
}

char *autosave_take_last(struct autosave *autosave, const struct show *show, uint64_t now)
{
	return take(autosave, show, true, now);
}
