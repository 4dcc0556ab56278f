#include "output/health.h"

#include "output/picture.h"
#include "util/log.h"

enum trouble trouble_of(int result)
{
	if (result == -ETIMEDOUT)
		return TROUBLE_STUCK_BUS;
	return result == -EREMOTEIO || result == -ENXIO || result == -ENODEV || result == -EIO
		       ? TROUBLE_NO_ANSWER
		       : TROUBLE_UNAVAILABLE;
}

const char *trouble_name(enum trouble trouble)
{
	static const char *const names[] = {"no-answer", "stuck-bus", "unavailable",
					    "over-temperature"};

	return names[trouble];
}

uint32_t fault_counts_troubles(const struct fault_counts *counts)
{
	uint32_t sum = 0;

	for (unsigned i = 0; i < TROUBLE_HEAT; i++)
		sum += counts->troubles[i];
	return sum;
}

static void log_troubles(const char *name, const struct report *old, const struct report *report)
{
	/* The counts show a trouble that has come and gone since the last report. */
	const bool began =
		fault_counts_troubles(&report->counts) != fault_counts_troubles(&old->counts) ||
		(report->failing && (!old->failing || old->trouble != report->trouble));

	if (began)
		log_line(LOG_ERR, "%s: %s", name, report->error.text);
	if ((began || old->failing) && !report->failing)
		log_line(LOG_NOTICE, "%s: %s", name,
			 report->trouble == TROUBLE_HEAT ? "has cooled, and is lit again"
							 : "answers again");
}

/* Heat that has stopped the chip has its own lines. */
static unsigned logged_flags(const struct report *report)
{
	const bool cooling = report->failing && report->trouble == TROUBLE_HEAT;

	return report->flags & CHIPCTL_FAULTS &
	       ~(cooling ? (unsigned)CHIPCTL_FLAG_OVER_TEMPERATURE : 0);
}

void health_log(const char *name, const struct report *old, const struct report *report)
{
	const unsigned before = logged_flags(old);
	const unsigned now = logged_flags(report);

	log_troubles(name, old, report);
	if (report->counts.resets != old->counts.resets && !old->failing)
		log_line(LOG_WARNING, "%s: lost its state, which was sent again", name);
	for (unsigned flag = 1; (before | now) && chipctl_flag_name(flag); flag <<= 1) {
		if (now & ~before & flag)
			log_line(LOG_WARNING, "%s: reports %s", name, chipctl_flag_name(flag));
		if (before & ~report->flags & flag)
			log_line(LOG_NOTICE, "%s: no longer reports %s", name,
				 chipctl_flag_name(flag));
	}
}
