/*
 * Lines on ledd's socket, from two clients. A refused request changes nothing, and every answer
 * is one clean line. What else happens to ledd stands in the input as lines of its own:
 *
 *	~250	that many milliseconds pass
 *	~other	the other client speaks
 *	~close	this one hangs up, and connects again
 *	~kill	ledd is killed, and the next one reads the saved layers
 */
#include <stdlib.h>
#include <string.h>

#include "fuzz/check_show.h"
#include "layers/saving/saved.h"
#include "protocol/describe.h"
#include "util/number.h"
#include "util/text.h"

struct host {
	struct show *show;
	struct session sessions[2];
	struct session *speaker;
	uint64_t now;
	bool reduced;
	bool has_reloaded;
};

static uint64_t mix(uint64_t hash, uint64_t value)
{
	return (hash ^ value) * UINT64_C(0x100000001b3);
}

static uint64_t mix_levels(uint64_t hash, const uint16_t *levels, size_t count)
{
	for (size_t i = 0; i < count; i++)
		hash = mix(hash, levels[i]);
	return hash;
}

static uint64_t fingerprint(struct host *host)
{
	struct show *show = host->show;
	const struct session *session = host->speaker;
	const uint64_t plain[] = {
		show->brightness,
		show->stack.count,
		(uint64_t)session->selected,
		session->priority,
		session->depth,
		session->timeout,
		session->queued,
		(uintptr_t)session->layer,
		frame_is_waiting(session),
	};
	uint64_t hash =
		mix_levels(1, canvas_asked(&show->stack, host->now), show->stack.canvas.channels);

	for (size_t i = 0; i < ARRAY_SIZE(plain); i++)
		hash = mix(hash, plain[i]);
	for (size_t i = 0; i < show->stack.count; i++) {
		const struct layer *layer = stack_at(&show->stack, i);

		hash = mix(mix(mix(hash, layer->serial), layer->end), (uint64_t)layer->priority);
		hash = mix(mix(hash, layer->fade.ending), layer->trimmed);
	}
	return hash;
}

/* Each reload finds the other of two configurations. */
static void reload(struct host *host)
{
	int map[MAX_DEVICES];

	host->reduced = !host->reduced;
	host->has_reloaded = true;
	require(show_reconfigure(host->show, sample_config(host->reduced), map, host->now) == 0);
	for (size_t i = 0; i < ARRAY_SIZE(host->sessions); i++) {
		struct session *session = &host->sessions[i];

		if (session->selected == NO_DEVICE)
			continue;
		session->selected = map[session->selected];
		session->lost_device = session->selected == NO_DEVICE;
	}
	show_render(host->show, host->now);
}

static void close_host(struct host *host)
{
	for (size_t i = 0; i < ARRAY_SIZE(host->sessions); i++) {
		session_detach(&host->sessions[i]);
		session_init(&host->sessions[i]);
	}
	show_free(host->show);
}

static void restart(struct host *host)
{
	char *saved = saved_format(host->show, true);
	struct error error = {0};

	require(saved);
	close_host(host);
	host->show = open_show(sample_config(host->reduced), host->now);

	const int dropped = saved_restore(host->show, saved, AFTER_RESTART, host->now, &error);

	/* After a reload, a layer may name what is no longer there. */
	if (dropped < 0 || (dropped > 0 && !host->has_reloaded))
		require_same_text(error.text, "");
	free(saved);
}

static void run_request(struct host *host, char *line)
{
	struct answer answer = {0};

	if (request_must_wait(host->speaker, line))
		host->now = let_time_pass(host->show, host->now, 17 * MILLISECOND);

	const uint64_t before = fingerprint(host);

	request_run(host->show, host->speaker, line, host->now, &answer);
	if (answer.data)
		require_json(answer.data);
	if (answer.result < 0) {
		require_message(answer.error.text);
		require(fingerprint(host) == before);
	} else if (answer.followup == FOLLOWUP_RELOAD) {
		reload(host);
	} else if (answer.followup == FOLLOWUP_WATCH) {
		require_json(describe_showing(host->show, host->speaker->selected, host->now));
	}
}

static void run_line(struct host *host, char *line)
{
	uint32_t milliseconds = 0;

	if (line[0] != '~') {
		run_request(host, line);
	} else if (parse_decimal(line + 1, UINT32_MAX, &milliseconds)) {
		host->now = let_time_pass(host->show, host->now, milliseconds * MILLISECOND);
	} else if (line[1] == 'k') {
		restart(host);
	} else if (line[1] == 'o') {
		host->speaker = &host->sessions[host->speaker == &host->sessions[0]];
	} else {
		session_close(host->show, host->speaker, host->now);
		session_init(host->speaker);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct host host = {.show = begin_show(sample_config(false)), .now = SHOW_START};
	char *text = input_as_text(data, size);
	char *rest = text;

	session_init(&host.sessions[0]);
	session_init(&host.sessions[1]);
	host.speaker = &host.sessions[0];
	for (char *line = NULL; (line = strsep(&rest, "\n"));)
		if (*text_trim(line))
			run_line(&host, line);
	host.now = let_time_pass(host.show, host.now, SECOND);
	restart(&host);
	close_host(&host);
	free(text);
	return 0;
}
