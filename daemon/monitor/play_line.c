#include "daemon/monitor/play_line.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "util/clock.h"
#include "util/text.h"

#define FLICKER_HALF (50 * MILLISECOND)
#define YEAR (MINUTE * 60 * 24 * 365)
#define ENDLESS "duration=none repeat=none then=none"

/* Whether one of the `words`, which each follow a space, gives this key. */
static bool has_key(const char *words, const char *key)
{
	for (const char *space = words; space; space = strchr(space + 1, ' ')) {
		const char *rest = text_after(space + 1, key);

		if (rest && *rest == '=')
			return true;
	}
	return false;
}

uint64_t play_line_lifetime(const struct monitor *monitor, struct display display)
{
	const bool has_own_end = section_entry(monitor->section, "duration") ||
				 section_entry(monitor->section, "repeat");

	return display.kind == DISPLAY_SCENE && has_own_end ? monitor->lifetime : NEVER;
}

/*
 * ledd draws the flicker, so a busy disk takes one request and not two in each interval. It begins
 * with the half that differs from the light at rest, and each half is long enough to get a tick.
 */
static void add_flicker(char *words, size_t size, const struct monitor *monitor, uint32_t fps)
{
	const uint64_t tick = SECOND / fps + 1;
	const uint64_t half = tick > FLICKER_HALF ? tick : FLICKER_HALF;

	text_append(words, size,
		    " effect=steps %s period=%" PRIu64
		    "ms engine=host sync=none fade=none " ENDLESS,
		    monitor->rests_dark ? "step=100% step=0" : "step=0 step=100%",
		    (2 * half + MILLISECOND - 1) / MILLISECOND);
}

/* Writes the keys that take the place of the section's and the scene's. */
static void write_overrides(char *words, size_t size, const struct monitor *monitor,
			    struct display display, uint32_t fps)
{
	snprintf(words, size, " layer=%s priority=%" PRIu32 " until=disconnect",
		 monitor->section->name, monitor->params.priority);
	if (display.has_value)
		text_append(words, size, " value=%u.%02u", display.value / 100,
			    display.value % 100);
	if (display.kind == DISPLAY_FLICKER)
		add_flicker(words, size, monitor, fps);
	else if (display.kind == DISPLAY_DARK)
		text_append(words, size, " effect=solid brightness=0 with=none " ENDLESS);
	else
		text_append(words, size, "%s%s",
			    monitor_heeds_end(monitor, "duration") ? "" : " duration=none",
			    monitor_heeds_end(monitor, "repeat") ? "" : " repeat=none");
	/* A value that takes the scene's duration to arrive must keep its pace without that. */
	if (display.kind == DISPLAY_SCENE && monitor->params.has_from &&
	    !monitor->params.given[KEY_PERIOD])
		text_append(words, size, " period=%" PRIu64 "ms",
			    monitor->params.period / MILLISECOND);
}

char *play_line(const struct monitor *monitor, struct display display, uint32_t fps, uint64_t now)
{
	const struct section *section = monitor->section;
	char overrides[320];
	char *line = NULL;
	size_t length = 0;
	FILE *stream = open_memstream(&line, &length);

	if (!stream)
		return NULL;
	write_overrides(overrides, sizeof(overrides), monitor, display, fps);
	fprintf(stream, "play %s%s", monitor->scene, overrides);
	for (size_t i = 0; i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];

		if (scene_key_find(entry->key) >= 0 && !has_key(overrides, entry->key))
			fprintf(stream, " \"%s=%s\"", entry->key, entry->value);
	}
	if (display.has_start)
		fprintf(stream, " elapsed=%" PRIu64 "ms", (now - display.start) / MILLISECOND);
	/* Only a condition that turns to yes is news, which may light a lamp that is off. */
	else if (monitor->params.priority == DEFAULT_PRIORITY)
		fprintf(stream, " age=%" PRIu64 "ms",
			(display.met_at ? earlier(now - display.met_at, YEAR) : YEAR) /
				MILLISECOND);
	return text_close_stream(stream, &line);
}
