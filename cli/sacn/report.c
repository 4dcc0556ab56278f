#include "cli/sacn/report.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/document.h"
#include "util/nonblocking.h"

#define LAST_REPORT_WAIT SECOND

static bool put(struct line_buffer *out, const char *text)
{
	return line_buffer_put(out, text, strlen(text));
}

static json_t *describe_universe(const struct sacn_universe *universe)
{
	const struct sacn_source *winner = universe->winner;
	json_t *entry = json_object();
	int sources = 0;

	for (size_t i = 0; i < SACN_MAX_SOURCES; i++)
		sources += universe->sources[i].sending;
	document_set(&entry, "universe", json_integer(universe->number));
	document_set(&entry, "sources", json_integer(sources));
	document_set(&entry, "source", winner ? json_string(winner->name) : json_null());
	document_set(&entry, "priority", winner ? json_integer(winner->priority) : json_null());
	return entry;
}

static bool put_json(struct line_buffer *out, const struct sacn_receiver *receiver)
{
	json_t *packets = json_object();
	json_t *universes = json_array();

	for (enum sacn_verdict verdict = 0; verdict < SACN_VERDICTS; verdict++)
		document_set(&packets, sacn_verdict_name(verdict),
			     json_integer((json_int_t)receiver->counts[verdict]));
	for (size_t i = 0; i < receiver->universe_count; i++)
		document_append(&universes, describe_universe(&receiver->universes[i]));

	json_t *whole = json_pack("{soso}", "packets", packets, "universes", universes);
	char *text = document_format(whole, 0);
	const bool done = text && put(out, text);

	free(text);
	json_decref(whole);
	return done;
}

const char *sacn_report_universe(const struct sacn_universe *universe, struct error *line)
{
	if (universe->winner)
		error_set(line, "universe %u follows '%s', priority %u", (unsigned)universe->number,
			  universe->winner->name, (unsigned)universe->winner->priority);
	else
		error_set(line, "universe %u has no source", (unsigned)universe->number);
	return line->text;
}

static bool put_text(struct line_buffer *out, const struct sacn_receiver *receiver)
{
	struct error line;

	for (enum sacn_verdict verdict = 0; verdict < SACN_VERDICTS; verdict++) {
		error_set(&line, "%s %" PRIu64 " %s",
			  verdict ? "," : "packets:", receiver->counts[verdict],
			  sacn_verdict_name(verdict));
		if (!put(out, line.text))
			return false;
	}
	for (size_t i = 0; i < receiver->universe_count; i++)
		if (!put(out, "\n") ||
		    !put(out, sacn_report_universe(&receiver->universes[i], &line)))
			return false;
	return true;
}

static void drop(struct sacn_report *report, int code)
{
	report->failure = code;
	line_buffer_free(&report->unsent);
}

void sacn_report_advance(struct sacn_report *report, const struct sacn_receiver *receiver)
{
	struct line_buffer *unsent = &report->unsent;

	if (report->is_due && line_buffer_length(unsent) == 0) {
		report->is_due = false;
		if (!(report->as_json ? put_json : put_text)(unsent, receiver) ||
		    !put(unsent, "\n"))
			drop(report, ENOMEM);
	}
	if (line_buffer_length(unsent) == 0)
		return;

	const ssize_t written = nonblocking_write(STDOUT_FILENO, line_buffer_front(unsent),
						  line_buffer_length(unsent));

	if (written >= 0)
		line_buffer_drop(unsent, (size_t)written);
	else if (written != -EAGAIN)
		drop(report, (int)-written);
}

static bool is_pending(const struct sacn_report *report)
{
	return report->is_due || line_buffer_length(&report->unsent) > 0;
}

struct pollfd sacn_report_pollfd(const struct sacn_report *report)
{
	return (struct pollfd){is_pending(report) ? STDOUT_FILENO : -1, POLLOUT, 0};
}

int sacn_report_finish(struct sacn_report *report, const struct sacn_receiver *receiver,
		       struct error *error)
{
	const uint64_t deadline = clock_now() + LAST_REPORT_WAIT;

	sacn_report_advance(report, receiver);
	for (uint64_t now = 0; is_pending(report) && (now = clock_now()) < deadline;) {
		struct pollfd room = sacn_report_pollfd(report);
		const struct timespec left = clock_timespec(deadline - now);

		ppoll(&room, 1, &left, NULL);
		sacn_report_advance(report, receiver);
	}
	line_buffer_free(&report->unsent);
	if (report->failure)
		return fail(error, EIO, "cannot write the output: %s", strerror(report->failure));
	return 0;
}
