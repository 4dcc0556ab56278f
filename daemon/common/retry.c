#include "daemon/common/retry.h"

#include <string.h>

#include "util/log.h"

uint64_t retry_fail(struct retry *retry, const char *why, uint64_t first, uint64_t longest)
{
	if (strcmp(retry->last.text, why) != 0)
		log_line(LOG_WARNING, "%s (trying again)", why);
	error_set(&retry->last, "%s", why);
	retry->pause = retry->pause ? earlier(2 * retry->pause, longest) : first;
	return retry->pause;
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
