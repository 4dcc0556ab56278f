#include "daemon/common/retry.h"

#include <string.h>

#include "util/log.h"

uint64_t retry_fail(struct retry *retry, const char *why, uint64_t first, uint64_t longest)
{
	if (strcmp(retry->last.text, why) != 0)
		log_line(LOG_WARNING, "%s (trying again)", why);
	error_set(&retry->last, "%s", why);
	retry->pause = retry->pause ? earlier(2 * retry->pause, longest) : first;
	return clock_now() + retry->pause;
}
