#include "daemon/monitor/follower.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/monitor/play_line.h"
#include "util/log.h"
#include "util/text.h"

/* Before a layer that was stopped or refused is asked for again. */
#define RESTORE_PAUSE SECOND

static void tell_refusal(struct follower *follower, const char *text)
{
	if (!follower->is_refused)
		log_line(LOG_ERR, "monitor %s cannot show: %s", follower_name(follower), text);
	follower->is_refused = true;
}

static void on_answer(void *context, int result, json_t *data, const char *text)
{
	struct follower *follower = context;

	(void)data;
	if (result == 0)
		follower->is_refused = false;
	/* If a chip fails, the layer is kept, and ledd tells of the chip. */
	if (result == 0 || (result == -EIO && follower->is_listed))
		return;
	tell_refusal(follower, text);
	/* Closing the link ends the layer, or the display before the refused one would stay. */
	if (result != -EIO)
		link_close(&follower->link);
}

struct follower *follower_new(struct follower_host *host, const struct monitor *monitor)
{
	struct follower *follower = malloc(sizeof(*follower));
	struct sampler *sampler =
		follower ? sampler_new(&monitor->source, host->options->root, host->ready_fd)
			 : NULL;

	if (!sampler) {
		free(follower);
		return NULL;
	}
	*follower = (struct follower){host, monitor, sampler, .restore_at = NEVER};
	follower->link =
		(struct link){.context = follower, .on_answer = on_answer, .pump = &host->pump};
	client_init(&follower->link.client, host->options->socket, host->options->simulated);
	return follower;
}

void follower_free(struct follower *follower)
{
	link_close(&follower->link);
	sampler_free(follower->sampler);
	free(follower->line);
	free(follower);
}

bool follower_reload(struct follower *follower, const struct monitor *monitor)
{
	const struct monitor *old = follower->monitor;

	if (strcmp(old->section->name, monitor->section->name) != 0 ||
	    !source_is_same(&old->source, &monitor->source) || old->when != monitor->when ||
	    old->threshold != monitor->threshold)
		return false;
	follower->monitor = monitor;
	/* The next reading makes the value anew, since the scene or the range may have changed. */
	follower->tracker.percent = -100;
	follower->tracker.next_reading =
		earlier(follower->tracker.next_reading, clock_now() + SECOND);
	/* Forgetting the display makes the request anew. It is sent only if it differs. */
	follower->sent.kind = DISPLAY_NOTHING;
	return true;
}

static bool take_reading(struct follower *follower, uint64_t now, struct reading *reading)
{
	const struct source *source = &follower->monitor->source;
	const bool is_due = now >= follower->tracker.next_reading;

	/* All clocks go by one offset, so that those with the same edge turn in the same round. */
	if (is_due && source_is_clock(source)) {
		schedule_read(&source->schedule, now + follower->host->wall.offset, reading);
		return true;
	}
	if (is_due) {
		sampler_ask(follower->sampler, now);
		follower->tracker.next_reading = tracker_next_on_grid(follower->monitor, now);
	}
	return sampler_take(follower->sampler, now, reading);
}

static void send_display(struct follower *follower, bool even_if_same, uint64_t now)
{
	const struct display display = follower->tracker.display;
	const uint32_t fps = follower->host->config->fps;
	char *line = play_line(follower->monitor, display, fps, display.start);
	const bool is_same = line && follower->line && strcmp(line, follower->line) == 0 &&
			     display.start == follower->sent.start;
	struct error error;

	free(follower->line);
	follower->line = line;
	follower->sent = display;
	if (is_same && !even_if_same)
		return;
	follower->started_at = display.has_start ? display.start : now;
	follower->restore_at = NEVER;
	line = play_line(follower->monitor, display, fps, now);

	const int result =
		line ? link_request(&follower->link, line, &error) : out_of_memory(&error);

	free(line);
	/* The service tells of a ledd that has gone. */
	if (result < 0 && result != -ENOTCONN)
		tell_refusal(follower, error.text);
}

static void keep_layer(struct follower *follower, uint64_t now)
{
	const struct display display = follower->tracker.display;

	if (display.kind == DISPLAY_NOTHING || !follower->host->updates.is_up) {
		link_close(&follower->link);
		free(follower->line);
		follower->line = NULL;
		follower->sent = (struct display){.kind = DISPLAY_NOTHING};
		follower->restore_at = NEVER;
		return;
	}
	/* Only the newest display follows the request that is under way. */
	if (link_is_busy(&follower->link))
		return;
	if (now >= follower->restore_at || !display_is_same(display, follower->sent))
		send_display(follower, now >= follower->restore_at, now);

	const uint64_t restore_at = earlier(follower->restore_at, now + RESTORE_PAUSE);
	const bool has_time_left =
		restore_at - follower->started_at < play_line_lifetime(follower->monitor, display);
	/* The list may lag behind an answer. It has caught up long before the pause is over. */
	const bool is_lost =
		!link_is_open(&follower->link) ||
		(!link_is_busy(&follower->link) && !follower->is_listed && has_time_left);

	follower->restore_at = is_lost ? restore_at : NEVER;
}

uint64_t follower_serve(struct follower *follower, uint64_t now)
{
	struct reading reading;
	struct error note;

	if (take_reading(follower, now, &reading) &&
	    tracker_update(&follower->tracker, follower->monitor, &reading, now, &note))
		log_line(LOG_WARNING, "monitor %s: %s", follower_name(follower), note.text);
	keep_layer(follower, now);
	return earlier(earlier(follower->tracker.next_reading, follower->restore_at),
		       sampler_deadline(follower->sampler));
}

void follower_announce(struct follower *follower, enum verdict verdict)
{
	const struct section *section = follower->monitor->section;
	const char *key = verdict == VERDICT_YES ? ON_YES : ON_NO;
	struct error error;

	if (verdict != follower->tracker.verdict || verdict == follower->announced)
		return;
	follower->announced = verdict;
	if (follower->skips_first_verdict) {
		follower->skips_first_verdict = false;
		return;
	}
	for (size_t i = 0; i < section->entry_count; i++)
		if (same_word(section->entries[i].key, key) &&
		    link_request(&follower->host->updates, section->entries[i].value, &error) < 0)
			log_line(LOG_ERR, "monitor %s: %s: %s", section->name, key, error.text);
}
