/* Requests: the lines on ledd's socket, which ledctl also runs by itself when there is no ledd. */
#pragma once

#include "layers/frames.h"
#include "layers/play.h"
#include "util/clock.h"
#include "util/document.h"

/* How long an answer waits for the chips, so that a client has it within 2 s. */
#define BUS_PATIENCE (1900 * MILLISECOND)
#define MAX_REQUEST_LENGTH 65536
/* Stands before each fault of the files in the answer to a reload. */
#define DIAGNOSTIC_SEPARATOR " | "

enum exit_status {
	STATUS_DONE = 0,
	STATUS_FAILED = 1,
	STATUS_BAD_INPUT = 2,
	STATUS_FAULT_FOUND = 3,
};

static inline enum exit_status status_of(int result)
{
	return result >= 0 ? STATUS_DONE : result == -EINVAL ? STATUS_BAD_INPUT : STATUS_FAILED;
}

/* What is left for the server to do after a request has run. */
enum followup {
	FOLLOWUP_ANSWER,
	FOLLOWUP_FRAME, /* answer only on failure */
	FOLLOWUP_WAIT,	/* for the ticket, before answering */
	FOLLOWUP_JOB,	/* wait for the ticket, and answer with what the chips said */
	FOLLOWUP_RELOAD,
	FOLLOWUP_WATCH,
	FOLLOWUP_SUBSCRIBE, /* the first update is the answer */
};

struct answer {
	int result;
	struct error error;
	json_t *data; /* or NULL; whoever sends the answer releases it */
	enum followup followup;
	struct ticket ticket;
	unsigned topics; /* for FOLLOWUP_SUBSCRIBE */
};

/* What a word before the verb asks for. */
enum request_mode {
	MODE_PLAIN,
	MODE_NOWAIT,  /* the answer before the change has reached the chips */
	MODE_VERBOSE, /* warnings and notes with the answer */
	MODE_CHECK,   /* those alone, and no change */
};

struct request {
	/* From request_read(). */
	const struct verb *verb;
	int (*run)(struct request *request); /* the verb's, unless the program puts its own here */
	enum request_mode mode;
	int selected;
	struct arguments arguments;
	struct layer *layer; /* that it will start, if the words alone say which; or NULL */
	struct token tokens[MAX_WORDS];
	struct error *error;

	/* While it is carried out. */
	struct show *show;
	struct session *session;
	uint64_t now;
	struct answer *answer;
};

static inline bool request_wants_advice(const struct request *request)
{
	return request->mode == MODE_VERBOSE || request->mode == MODE_CHECK;
}

/* Tells what kind of request a line is, by its verb alone. */
enum followup request_followup(const char *line);
/* Whether the line has to wait until the session's last frame has had its tick. */
bool request_must_wait(const struct session *session, const char *line);

/*
 * Reads and checks a line against the configuration alone, and changes nothing. The line is cut up,
 * and has to outlast the request, which the caller frees in any case.
 */
int request_read(const struct config *config, int selected, char *line, struct request *request,
		 struct error *error);
void request_free(struct request *request);
/* For config_source: refuses a line unless it is a good request that changes the lights. */
int request_check_action(const struct config *config, const char *line, struct error *error);
/* Runs a request that was read, once. One that fails changes nothing. */
void request_carry_out(struct show *show, struct session *session, struct request *request,
		       uint64_t now, struct answer *answer);
/* Reads the line, cutting it up in place, and carries it out. */
void request_run(struct show *show, struct session *session, char *line, uint64_t now,
		 struct answer *answer);

/* For a handler: makes `data`, which is NULL if memory was short, the answer. */
static inline int request_give(struct request *request, json_t *data)
{
	json_decref(request->answer->data);
	request->answer->data = data;
	if (data)
		return 0;
	error_set(request->error, DOCUMENT_FAILURE);
	return -ENOMEM;
}
