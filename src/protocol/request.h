/* Requests: the lines on ledd's socket, which ledctl also runs by itself when there is no ledd. */
#pragma once

#include <jansson.h>

#include "layers/frames.h"
#include "layers/show.h"

#define MAX_REQUEST_LENGTH 65536
#define MAX_WORDS 2048
/* Stands before each fault in the answer to a reload. */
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

/* What is left for the host to do. */
enum followup {
	FOLLOWUP_ANSWER,
	FOLLOWUP_FRAME, /* is answered only on failure */
	FOLLOWUP_WAIT,	/* for the ticket, before answering */
	FOLLOWUP_JOB,	/* the same, and then for request_finish_job() */
	FOLLOWUP_RELOAD,
	FOLLOWUP_WATCH,
};

struct answer {
	int result;
	struct error error;
	json_t *data; /* or NULL; the host releases it */
	enum followup followup;
	struct ticket ticket;
};

bool request_is_frame(const char *line);
/* Whether the line has to wait until the session's last frame has had its tick. */
bool request_must_wait(const struct session *session, const char *line);
/* Whether it asks the chips something. The host runs one such request at a time. */
bool request_is_job(const char *line);
/* Makes the answer from what the chips said. */
void request_finish_job(struct show *show, struct answer *answer);
/* Changes the line. A request that fails changes nothing else. */
void request_run(struct show *show, struct session *session, char *line, uint64_t now,
		 struct answer *answer);

/* What a request's handler gets: its words, after the first. */
struct request {
	struct show *show;
	struct session *session;
	char **words;
	size_t count;
	uint64_t now;
	struct answer *answer;
	struct error *error;
};

/* Joins the words from `first` on by spaces, in place. NULL if there are none. */
const char *request_rest(const struct request *request, size_t first);

int request_set(const struct request *request);
int request_breathe(const struct request *request);
int request_blink(const struct request *request);
int request_diagnose(const struct request *request);
int request_reg(const struct request *request);
int request_off(const struct request *request);
