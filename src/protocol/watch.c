#include "protocol/watch.h"

#include <stdlib.h>

#include "protocol/describe.h"

/* Returns a number that grows whenever a watcher would see something else. */
static uint64_t watch_change(const struct show *show)
{
	/* What a chip runs changes without a new picture. */
	uint64_t revision = show->offload.has_runs ? show->outputs.revision : 0;

	for (size_t i = 0; i < show->config->device_count; i++)
		if (outputs_at(&show->outputs, i)->wanted.revision > revision)
			revision = outputs_at(&show->outputs, i)->wanted.revision;
	return revision + show->stack.changes;
}

bool watch_next(struct watch_updates *updates, uint64_t *watched, const struct show *show,
		int selected, uint64_t now)
{
	const uint64_t change = watch_change(show);

	if (*watched == change)
		return false;
	*watched = change;
	if (updates->text && change == updates->change && now == updates->time &&
	    selected == updates->selected)
		return true;

	json_auto_t *showing = describe_showing(show, selected, now);

	free(updates->text);
	updates->text = document_format(showing, JSON_COMPACT | JSON_REAL_PRECISION(9));
	updates->change = change;
	updates->time = now;
	updates->selected = selected;
	return true;
}
