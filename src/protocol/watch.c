#include "protocol/watch.h"

#include <stdlib.h>

#include "protocol/describe.h"
#include "util/document.h"

uint64_t watch_change(const struct show *show)
{
	/* What a chip runs changes without a new picture. */
	uint64_t revision = show->offload.has_runs ? show->outputs.revision : 0;

	for (size_t i = 0; i < show->config->device_count; i++)
		if (outputs_at(&show->outputs, i)->wanted.revision > revision)
			revision = outputs_at(&show->outputs, i)->wanted.revision;
	return revision + show->stack.changes;
}

void watch_updates_clear(struct watch_updates *updates)
{
	for (size_t i = 0; i < ARRAY_SIZE(updates->texts); i++) {
		free(updates->texts[i]);
		updates->texts[i] = NULL;
	}
}

const char *watch_update(struct watch_updates *updates, const struct show *show, int selected,
			 uint64_t now)
{
	const uint64_t change = watch_change(show);
	char **text = &updates->texts[selected == NO_DEVICE ? 0 : selected + 1];

	if (change != updates->change || now != updates->time)
		watch_updates_clear(updates);
	updates->change = change;
	updates->time = now;
	if (!*text) {
		json_t *showing = describe_showing(show, selected, now);

		*text = document_format(showing, JSON_COMPACT | JSON_REAL_PRECISION(9));
		json_decref(showing);
	}
	return *text;
}
