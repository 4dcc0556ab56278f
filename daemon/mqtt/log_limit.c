#include "daemon/mqtt/log_limit.h"

bool log_limit_allows(struct log_limit *limit, uint64_t now, unsigned long *left_out)
{
	if (limit->paid_until > now + (LOG_LIMIT_BURST - 1) * LOG_LIMIT_INTERVAL) {
		limit->left_out++;
		return false;
	}
	limit->paid_until =
		(limit->paid_until > now ? limit->paid_until : now) + LOG_LIMIT_INTERVAL;
	*left_out = limit->left_out;
	limit->left_out = 0;
	return true;
}
