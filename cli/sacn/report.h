/* The bridge's counters and sources on stdout. A stalled reader never holds up the show. */
#pragma once

#include "cli/sacn/receiver.h"
#include "util/error.h"

/* A report starts as zeros, with `as_json` filled in. */
struct sacn_report {
	bool as_json;
	bool is_due;	      /* set by the caller; the report is made once the last one is out */
	char unsent[1 << 16]; /* holds the longest report, which is on 256 universes */
	int failure;	      /* the errno that has last cost a report, or 0 */
};

/* Makes a report that is due, and writes as much as stdout takes at once. */
void sacn_report_advance(struct sacn_report *report, const struct sacn_receiver *receiver);

/* If so, call sacn_report_advance() again when stdout has room. */
static inline bool sacn_report_is_pending(const struct sacn_report *report)
{
	return report->is_due || report->unsent[0];
}

/* Says which source the universe follows. */
struct error sacn_report_universe(const struct sacn_universe *universe);
