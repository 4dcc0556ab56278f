/* The bridge's counters and sources on stdout. A stalled reader never holds up the show. */
#pragma once

#include <poll.h>

#include "cli/sacn/receiver.h"
#include "util/error.h"
#include "util/line_buffer.h"

/* A report starts as zeros, with `as_json` filled in. */
struct sacn_report {
	bool as_json;
	bool is_due; /* set by the caller; the report is made once the last one is out */
	struct line_buffer unsent;
	int failure; /* the errno that has last cost a report, or 0 */
};

/* Makes a report that is due, and writes as much as stdout takes at once. */
void sacn_report_advance(struct sacn_report *report, const struct sacn_receiver *receiver);
/* Returns what to poll before the next call of sacn_report_advance(). */
struct pollfd sacn_report_pollfd(const struct sacn_report *report);
/* Gives stdout a second to take the rest, and frees it. Fails if a write has ever failed. */
int sacn_report_finish(struct sacn_report *report, const struct sacn_receiver *receiver,
		       struct error *error);

/* Writes which source the universe follows into `line`, and returns its text. */
const char *sacn_report_universe(const struct sacn_universe *universe, struct error *line);
