/* The sources `cpu` and `memory`, in percent that is in use. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "machine/readers.h"
#include "util/clock.h"

/* Of the fields of /proc/stat's first line, from 1. Those after `steal` are counted twice. */
#define FIELD_IDLE 4
#define FIELD_IOWAIT 5
#define FIELD_STEAL 8
/* The kernel counts in steps of 10 ms, so a much shorter span would read as 0 or 100%. */
#define MIN_CPU_SPAN (90 * MILLISECOND)

static int measure_cpu(struct probe *probe, struct error *error)
{
	char text[256];
	char *rest = text + strlen("cpu ");
	uint64_t busy = 0;
	uint64_t total = 0;
	const int result = probe_text(probe, path_in(probe->root, "proc/stat").text, text,
				      sizeof(text), error);

	if (result < 0)
		return result;
	if (strncmp(text, "cpu ", strlen("cpu ")) != 0)
		return fail(error, EIO, "/proc/stat has no line for the CPU");
	for (unsigned field = 1; field <= FIELD_STEAL; field++) {
		const uint64_t time = strtoull(rest, &rest, 10);

		total += time;
		busy += field == FIELD_IDLE || field == FIELD_IOWAIT ? 0 : time;
	}
	/* If no time was counted, the last share still holds. */
	if (!probe->cpu.total || busy < probe->cpu.busy)
		probe->cpu.percent = -1;
	else if (total > probe->cpu.total)
		probe->cpu.percent = fmin(100, 100 * (double)(busy - probe->cpu.busy) /
						       (double)(total - probe->cpu.total));
	probe->cpu.busy = busy;
	probe->cpu.total = total;
	probe->cpu.at = probe->now;
	return 0;
}

int cpu_read(struct probe *probe, struct reading *reading)
{
	const bool is_too_soon = probe->cpu.total && probe->now - probe->cpu.at < MIN_CPU_SPAN;
	const int result = is_too_soon ? 0 : measure_cpu(probe, &reading->error);

	if (result < 0)
		return result;
	reading->number = probe->cpu.percent;
	return reading->number < 0 ? fail(&reading->error, EAGAIN, "no time has been counted yet")
				   : 0;
}

/* Returns -1 if there is no such line. */
static double amount_after(const char *text, const char *label)
{
	const char *line = strstr(text, label);

	return line ? (double)strtoull(line + strlen(label), NULL, 10) : -1;
}

int memory_read(struct probe *probe, struct reading *reading)
{
	char text[512];
	const int result = probe_text(probe, path_in(probe->root, "proc/meminfo").text, text,
				      sizeof(text), &reading->error);

	if (result < 0)
		return result;

	const double total = amount_after(text, "MemTotal:");
	const double available = amount_after(text, "MemAvailable:");

	if (total <= 0 || available < 0)
		return fail(&reading->error, EIO, "/proc/meminfo lacks MemTotal or MemAvailable");
	reading->number = 100 * (total - available) / total;
	return 0;
}
