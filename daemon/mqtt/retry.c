#include "daemon/mqtt/retry.h"

#include <string.h>

#include "util/log.h"

/* An attempt on ledd's socket makes systemd start ledd, which it does only five times in 10 s. */
#define FIRST_WAIT SECOND
#define MAX_WAIT (4 * SECOND)

uint64_t retry_fail(struct retry *retry, const char *why)
{
	if (strcmp(retry->last.text, why) != 0)
		log_line(LOG_WARNING, "%s", why);
	error_set(&retry->last, "%s", why);
	retry->wait = retry->wait ? earlier(2 * retry->wait, MAX_WAIT) : FIRST_WAIT;
	return retry->wait;
}

int timer_add(sd_event *loop, sd_event_source **timer, sd_event_time_handler_t run, void *context)
{
	return sd_event_add_time(loop, timer, CLOCK_MONOTONIC, 0, MILLISECOND, run, context);
}

void timer_start(sd_event_source *timer, uint64_t wait)
{
	sd_event_source_set_time(timer, clock_now() + wait);
	sd_event_source_set_enabled(timer, SD_EVENT_ONESHOT);
}
