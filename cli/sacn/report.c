#include "cli/sacn/report.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "util/document.h"
#include "util/nonblocking.h"
#include "util/text.h"

static json_t *describe_universe(const struct sacn_universe *universe)
{
	const struct sacn_packet *shown = universe->winner ? &universe->winner->latest : NULL;
	json_t *entry = json_object();
	int sources = 0;

	for (size_t i = 0; i < SACN_MAX_SOURCES; i++)
		sources += universe->sources[i].sending;
	document_set(&entry, "universe", json_integer(universe->number));
	document_set(&entry, "sources", json_integer(sources));
	document_set(&entry, "source", shown ? json_string(shown->name) : json_null());
	document_set(&entry, "priority", shown ? json_integer(shown->priority) : json_null());
	return entry;
}

static void write_json(struct sacn_report *report, const struct sacn_receiver *receiver)
{
	json_t *packets = json_object();
	json_t *universes = json_array();

	for (enum sacn_verdict verdict = 0; verdict < SACN_VERDICTS; verdict++)
		document_set(&packets, sacn_verdict_names[verdict],
			     json_integer((json_int_t)receiver->counts[verdict]));
	for (size_t i = 0; i < receiver->universe_count; i++)
		document_append(&universes, describe_universe(&receiver->universes[i]));

	json_auto_t *whole = json_pack("{soso}", "packets", packets, "universes", universes);
	CLEANUP(text_free) char *text = document_format(whole, 0);

	if (text)
		snprintf(report->unsent, sizeof(report->unsent), "%s\n", text);
	else
		report->failure = ENOMEM;
}

struct error sacn_report_universe(const struct sacn_universe *universe)
{
	struct error line;

	if (universe->winner)
		error_set(&line, "universe %u follows '%s', priority %u",
			  (unsigned)universe->number, universe->winner->latest.name,
			  (unsigned)universe->winner->latest.priority);
	else
		error_set(&line, "universe %u has no source", (unsigned)universe->number);
	return line;
}

static void write_text(char *text, size_t size, const struct sacn_receiver *receiver)
{
	for (enum sacn_verdict verdict = 0; verdict < SACN_VERDICTS; verdict++)
		text_append(text, size, "%s %" PRIu64 " %s",
			    verdict ? "," : "packets:", receiver->counts[verdict],
			    sacn_verdict_names[verdict]);
	text_append(text, size, "\n");
	for (size_t i = 0; i < receiver->universe_count; i++)
		text_append(text, size, "%s\n", sacn_report_universe(&receiver->universes[i]).text);
}

void sacn_report_advance(struct sacn_report *report, const struct sacn_receiver *receiver)
{
	char *unsent = report->unsent;

	if (report->is_due && !*unsent) {
		report->is_due = false;
		if (report->as_json)
			write_json(report, receiver);
		else
			write_text(unsent, sizeof(report->unsent), receiver);
	}
	if (!*unsent)
		return;

	const ssize_t written = nonblocking_write(STDOUT_FILENO, unsent, strlen(unsent));

	if (written >= 0) {
		memmove(unsent, unsent + written, strlen(unsent + written) + 1);
	} else if (written != -EAGAIN) {
		report->failure = (int)-written;
		*unsent = '\0';
	}
}
