#include "protocol/request.h"

#include <string.h>

#include "layers/frame_text.h"
#include "protocol/changes.h"
#include "protocol/describe.h"
#include "protocol/jobs.h"
#include "protocol/phrases.h"
#include "protocol/subscription.h"
#include "protocol/wiring.h"
#include "util/text.h"

static int give(const struct request *request, json_t *data)
{
	request->answer->data = data;
	return data ? 0 : fail(request->error, ENOMEM, DOCUMENT_FAILURE);
}

static int request_get(const struct request *request)
{
	const struct config *config = request->show->config;
	const int selected = request->session->selected;
	struct target target = {0};
	int result =
		request->count ? 0 : target_parse(config, selected, "all", &target, request->error);

	for (size_t i = 0; result == 0 && i < request->count; i++)
		result = target_parse(config, selected, request->words[i], &target, request->error);
	if (result == 0) {
		stack_touch(&request->show->stack, &target);
		result = give(request,
			      describe_pixels(request->show, selected, &target, request->now));
	}
	target_free(&target);
	return result;
}

static int request_list(const struct request *request)
{
	json_t *list = describe_scenes(request->show->config);

	document_set(&list, "layers", describe_layers(request->show, request->now));
	return give(request, list);
}

static int request_status(const struct request *request)
{
	return give(request,
		    describe_status(request->show, request->session->selected, request->now));
}

static int request_frame(const struct request *request)
{
	char *hex = request->words[1];

	/* The words lie side by side, so this makes them one text again. */
	for (size_t i = 2; i < request->count; i++)
		request->words[i][-1] = ' ';
	if (strpbrk(hex, " ,#xX") && frame_text_tidy(hex, request->error) < 0)
		return -EINVAL;

	const int dropped = frames_accept(&request->show->stack, request->session,
					  request->words[0], hex, request->now, request->error);

	request->show->dropped_frames += dropped > 0;
	return dropped < 0 ? dropped : 0;
}

static int request_stream(const struct request *request)
{
	size_t digits = 0;
	const int result = frames_configure(&request->show->stack, request->session, request->words,
					    request->count, &digits, request->now, request->error);

	if (result < 0 || digits == 0)
		return result;
	return give(request, json_pack("{sI}", "digits", (json_int_t)digits));
}

static int request_release(const struct request *request)
{
	frames_release(&request->show->stack, request->session, request->now);
	return 0;
}

static int find_described(const struct request *request, int *index)
{
	const struct config *config = request->show->config;
	struct chipctl_device *wanted = chipctl_new_for_ledctl();
	struct chipctl_device *culprit = wanted;
	int result = chipctl_select(wanted, request->words[0]);

	*index = result < 0 ? NO_DEVICE : devices_find_place(config, wanted);
	if (*index != NO_DEVICE) {
		culprit = config->devices[*index].handle;
		result = chipctl_match_settings(culprit, wanted);
	}
	if (result < 0)
		error_set(request->error, "%s%s",
			  culprit == wanted ? "" : "ledd holds this chip, and ",
			  chipctl_error(culprit));
	chipctl_free(wanted);
	return result;
}

static bool is_simulated(const struct config *config)
{
	for (size_t i = 0; i < config->device_count; i++)
		if (!chipctl_is_simulated(config->devices[i].handle))
			return false;
	return true;
}

/* Makes a device the one that bare targets mean, if it is held here. */
static int request_use(const struct request *request)
{
	const struct config *config = request->show->config;
	int index = request->count ? devices_find(config, request->words[0]) : NO_DEVICE;

	if (request->count && strchr(request->words[0], '@')) {
		const int result = find_described(request, &index);

		if (result < 0)
			return result;
	}
	request->session->selected = index;
	request->session->lost_device = false;

	const int meant = request->count == 0 && config->device_count == 1 ? 0 : index;

	return give(request,
		    json_pack("{sbsbsoso}", "held", index != NO_DEVICE, "simulated",
			      is_simulated(config), "config", describe_text(config->path), "device",
			      meant == NO_DEVICE
				      ? json_null()
				      : describe_settings(config->devices[meant].handle)));
}

static const struct command {
	const char *name;
	int (*run)(const struct request *request); /* NULL if the follow-up is all */
	size_t min_words;
	size_t max_words;
	enum followup followup;
	const char *usage;
} commands[] = {
	{"frame", request_frame, 2, MAX_WORDS, FOLLOWUP_FRAME, "TARGET HEX"},
	{"set", change_set, 1, MAX_WORDS, FOLLOWUP_WAIT,
	 "TARGET VALUE [TARGET VALUE...] [KEY=VALUE...]"},
	{"get", request_get, 0, MAX_WORDS, FOLLOWUP_ANSWER, "[TARGET]"},
	{"off", change_off, 0, MAX_WORDS, FOLLOWUP_WAIT, "[TARGET] [fade=TIME]"},
	{"on", change_on, 0, MAX_WORDS, FOLLOWUP_WAIT, "[TARGET] [KEY=VALUE...]"},
	{"toggle", change_toggle, 0, MAX_WORDS, FOLLOWUP_WAIT, "[TARGET] [KEY=VALUE...]"},
	{"breathe", change_breathe, 1, MAX_WORDS, FOLLOWUP_WAIT, "TARGET VALUE [KEY=VALUE...]"},
	{"blink", change_blink, 1, MAX_WORDS, FOLLOWUP_WAIT, "TARGET VALUE [KEY=VALUE...]"},
	{"play", change_play, 1, MAX_WORDS, FOLLOWUP_WAIT, "SCENE [KEY=VALUE...]"},
	{"next", change_next, 1, MAX_WORDS, FOLLOWUP_WAIT, "SCENE... [KEY=VALUE...]"},
	{"stop", change_stop, 1, 2, FOLLOWUP_WAIT, "LAYER, or stop all"},
	{"check", change_check, 1, MAX_WORDS, FOLLOWUP_ANSWER, "REQUEST"},
	{"list", request_list, 0, 0, FOLLOWUP_ANSWER, ""},
	{"wiring", wiring_request, 1, 1, FOLLOWUP_ANSWER, "TARGET"},
	{"brightness", change_brightness, 0, 3, FOLLOWUP_WAIT, "[LIGHT] [[+-]N%] [fade=TIME]"},
	{"status", request_status, 0, 0, FOLLOWUP_ANSWER, ""},
	{"diagnose", job_diagnose, 0, 0, FOLLOWUP_JOB, ""},
	{"reg", job_read_register, 1, 3, FOLLOWUP_JOB, "read REG"},
	{"reload", NULL, 0, 0, FOLLOWUP_RELOAD, ""},
	{"stream", request_stream, 0, MAX_WORDS, FOLLOWUP_WAIT, "[KEY=VALUE...]"},
	{"release", request_release, 0, 0, FOLLOWUP_WAIT, ""},
	{"watch", NULL, 0, 0, FOLLOWUP_WATCH, ""},
	{"subscribe", subscription_request, 0, MAX_WORDS, FOLLOWUP_SUBSCRIBE, "[TOPIC...]"},
	{"use", request_use, 0, 1, FOLLOWUP_ANSWER, "[DEVICE]"},
};

static const struct command *find_command(const char *name, struct error *error)
{
	struct nearest nearest = {.word = name};

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (same_word(name, commands[i].name))
			return &commands[i];
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		nearest_consider(&nearest, commands[i].name);
	error_set(error, "there is no request '%.40s'", name);
	if (!nearest_suggest(&nearest, error))
		error_append(error, "; ledd-protocol(7) lists them");
	return NULL;
}

static bool starts_with(const char *line, const char *word)
{
	const char *rest = text_after(line + strspn(line, " \t\v\f\r"), word);

	return rest && (!*rest || is_space(*rest));
}

bool request_is_frame(const char *line)
{
	return starts_with(line, "frame");
}

bool request_is_job(const char *line)
{
	return starts_with(line, "diagnose") || starts_with(line, "reg");
}

bool request_must_wait(const struct session *session, const char *line)
{
	return frame_is_waiting(session) && (session->queued || !request_is_frame(line));
}

static int dispatch(const struct request *request, const char *name,
		    const struct request_override *overrides)
{
	const struct command *command = find_command(name, request->error);

	if (!command)
		return -EINVAL;
	request->answer->followup = command->followup;
	if (request->count < command->min_words || request->count > command->max_words)
		return refuse(request->error, "%s; the form is: %s %s",
			      request->count < command->min_words ? "something is missing"
								  : "there are too many words",
			      command->name, command->usage);
	if (request->session->lost_device && command->run != request_use)
		return refuse(request->error, "a reload has removed this connection's device");
	for (; overrides && overrides->name; overrides++)
		if (strcmp(overrides->name, command->name) == 0)
			return overrides->run(request);
	return command->run ? command->run(request) : 0;
}

void request_run(struct show *show, struct session *session,
		 const struct request_override *overrides, char *line, uint64_t now,
		 struct answer *answer)
{
	char *words[MAX_WORDS];
	int count = words_split(text_after_mark(line), words, MAX_WORDS);

	if (count > 0 && !same_word(words[0], "frame"))
		count = (int)phrases_join(show->config, words, (size_t)count);
	answer->slip_count = 0;
	answer->data = NULL;
	answer->followup = FOLLOWUP_ANSWER;
	memset(show->stack.touched, 0, sizeof(show->stack.touched));
	if (count < 0)
		answer->result = refuse(&answer->error, "there are more than %d words", MAX_WORDS);
	else if (count == 0)
		answer->result = refuse(&answer->error, "the request is empty");
	else
		answer->result =
			dispatch(&(struct request){show, session, words + 1, (size_t)count - 1, now,
						   answer, &answer->error},
				 words[0], overrides);

	if (answer->result == 0 &&
	    (answer->followup == FOLLOWUP_WAIT || answer->followup == FOLLOWUP_JOB))
		show_render(show, now);
	answer->ticket.revision = show->outputs.revision;
	answer->ticket.lenient = false;
	memcpy(answer->ticket.touched, show->stack.touched, sizeof(show->stack.touched));
}
