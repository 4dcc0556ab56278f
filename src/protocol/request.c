#include "protocol/request.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/handlers.h"
#include "protocol/verbs.h"
#include "util/text.h"

/* Moves past the word at `*line`, if it is this one. */
static bool take_word(const char **line, const char *word)
{
	const char *rest = text_after(*line, word);

	if (!rest || (*rest && !is_space(*rest)))
		return false;
	*line = rest + strspn(rest, SPACES);
	return true;
}

/* Moves past a line's verb and the words that may stand before it. Returns NULL if it has none. */
static const struct verb *take_verb(const char **line, enum request_mode *mode)
{
	static const char *const words[] = {
		[MODE_NOWAIT] = "nowait", [MODE_VERBOSE] = "verbose", [MODE_CHECK] = "check"};

	*line = text_after_mark((char *)*line);
	*line += strspn(*line, SPACES);
	*mode = MODE_PLAIN;
	for (unsigned i = MODE_NOWAIT; *mode == MODE_PLAIN && i < ARRAY_SIZE(words); i++)
		if (take_word(line, words[i]))
			*mode = (enum request_mode)i;
	for (const struct verb *verb = verbs; verb->name; verb++)
		if (take_word(line, verb->name))
			return verb;
	return NULL;
}

static enum followup followup_for(const struct verb *verb, enum request_mode mode)
{
	return verb && mode != MODE_CHECK ? verb->followup : FOLLOWUP_ANSWER;
}

enum followup request_followup(const char *line)
{
	enum request_mode mode = MODE_PLAIN;
	const struct verb *verb = take_verb(&line, &mode);

	return followup_for(verb, mode);
}

bool request_must_wait(const struct session *session, const char *line)
{
	return frame_is_waiting(session) &&
	       (session->queued || request_followup(line) != FOLLOWUP_FRAME);
}

static int refuse_verb(char *word, struct error *error)
{
	struct nearest nearest = {.word = word};

	word[strcspn(word, SPACES)] = '\0';
	if (!*word)
		return refuse(error, "the request is empty");
	for (const struct verb *verb = verbs; verb->name; verb++)
		nearest_consider(&nearest, verb->name);
	error_set(error, "there is no request '%.40s'", word);
	return nearest_refuse(&nearest, "; ledd-protocol(7) lists them", error);
}

static int refuse_check(const struct request *request)
{
	const char *gap = " ";

	error_set(request->error, "check does not take %s, only", request->verb->name);
	for (const struct verb *verb = verbs; verb->name; verb++) {
		if (!(verb->traits & VERB_LIGHTS))
			continue;
		error_append(request->error, "%s%s", gap, verb->name);
		gap = ", ";
	}
	return -EINVAL;
}

int request_read(const struct config *config, int selected, char *line, struct request *request,
		 struct error *error)
{
	const char *rest = line;

	request->verb = take_verb(&rest, &request->mode);
	request->selected = selected;
	request->arguments = (struct arguments){0};
	request->layer = NULL;
	request->error = error;
	line += rest - line;

	const struct verb *verb = request->verb;

	if (!verb)
		return refuse_verb(line, error);
	if (request->mode == MODE_CHECK && !(verb->traits & VERB_LIGHTS))
		return refuse_check(request);
	request->run = verb->run;

	const struct reader reader = {config, selected, verb->name, verb->help.usage, false, error};
	const int result =
		arguments_read(&reader, &verb->syntax, line, request->tokens, &request->arguments);

	return result < 0 || !verb->prepare ? result : verb->prepare(request, config);
}

void request_free(struct request *request)
{
	arguments_free(&request->arguments);
	layer_free(request->layer);
}

/* `stream` and `release` wait too, but concern only a connection's own frames. */
static bool changes_lights(const struct request *request)
{
	const struct verb *verb = request->verb;

	if (verb->syntax.operands == OPERANDS_LEVEL &&
	    !arguments_have(&request->arguments, KEY_LIGHT_BRIGHTNESS))
		return false;
	return request->mode == MODE_PLAIN && verb->followup == FOLLOWUP_WAIT &&
	       verb->syntax.operands != OPERANDS_NONE;
}

int request_check_action(const struct config *config, const char *line, struct error *error)
{
	CLEANUP(text_free) char *copy = strdup(line);

	if (!copy)
		return out_of_memory(error);

	CLEANUP(request_free) struct request request;
	const int result = request_read(config, NO_DEVICE, copy, &request, error);

	if (result < 0 || changes_lights(&request))
		return result;
	return refuse(error, "this changes no light; use a request such as toggle, set, play, or "
			     "brightness with a level");
}

static int dispatch(struct request *request)
{
	if (request_wants_advice(request) && request_give(request, json_object()) < 0)
		return -ENOMEM;

	const int result = request->run ? request->run(request) : 0;

	if (result < 0 || request->mode != MODE_CHECK || request->answer->data)
		return result;
	return fail(request->error, ENOMEM, DOCUMENT_FAILURE);
}

void request_carry_out(struct show *show, struct session *session, struct request *request,
		       uint64_t now, struct answer *answer)
{
	assert(request->verb);
	request->show = show;
	request->session = session;
	request->now = now;
	request->answer = answer;
	request->error = &answer->error;
	answer->data = NULL;
	answer->followup = followup_for(request->verb, request->mode);
	memset(show->stack.touched, 0, sizeof(show->stack.touched));
	answer->result = dispatch(request);
	if (answer->result == 0 &&
	    (answer->followup == FOLLOWUP_WAIT || answer->followup == FOLLOWUP_JOB))
		show_render(show, now);
	if (request->mode == MODE_NOWAIT && answer->followup == FOLLOWUP_WAIT)
		answer->followup = FOLLOWUP_ANSWER;
	answer->ticket = (struct ticket){.revision = show->outputs.revision};
	memcpy(answer->ticket.touched, show->stack.touched, sizeof(show->stack.touched));
}

void request_run(struct show *show, struct session *session, char *line, uint64_t now,
		 struct answer *answer)
{
	CLEANUP(request_free) struct request request;

	answer->result =
		request_read(show->config, session->selected, line, &request, &answer->error);
	answer->data = NULL;
	answer->followup = followup_for(request.verb, request.mode);
	if (session->lost_device && request.verb && request.verb->run != query_use)
		answer->result =
			refuse(&answer->error, "a reload has removed this connection's device");
	if (answer->result == 0)
		request_carry_out(show, session, &request, now, answer);
}
