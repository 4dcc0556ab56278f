#include "daemon/ledd/slip_log.h"

#include "util/clock.h"
#include "util/log.h"
#include "util/text.h"

#define QUIET_TIME (3600 * SECOND)

static bool is_new(struct slip_log *log, const char *message)
{
	const size_t hash = word_hash(message);

	for (size_t i = 0; i < log->count; i++)
		if (log->hashes[i] == hash)
			return false;
	if (log->count == MAX_LOGGED_SLIPS)
		return false;
	log->hashes[log->count++] = hash;
	return true;
}

void slip_log_add(struct slip_log *log, const struct answer *answer, uint64_t now)
{
	if (answer->result < 0 || answer->followup != FOLLOWUP_WAIT)
		return;
	if (now - log->since > QUIET_TIME)
		*log = (struct slip_log){.since = now};
	for (size_t i = 0; i < answer->slip_count; i++)
		if (!answer->slips[i].needs_space && is_new(log, answer->slips[i].message.text))
			log_line(LOG_WARNING, "warning: in a request: %s",
				 answer->slips[i].message.text);
}
