/* Requests: the lines on ledd's socket, which ledctl also runs by itself when there is no ledd. */
#pragma once

#include "config/slips.h"
#include "layers/frames.h"
#include "layers/play.h"
#include "util/document.h"

#define MAX_REQUEST_LENGTH 65536
#define MAX_SLIPS 4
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
	unsigned topics;	      /* for FOLLOWUP_SUBSCRIBE */
	struct slip slips[MAX_SLIPS]; /* the first of a request that has succeeded */
	size_t slip_count;
};

/* What a request's handler gets. `words` are those after the request's name. */
struct request {
	struct show *show;
	struct session *session;
	char **words;
	size_t count;
	uint64_t now;
	struct answer *answer;
	struct error *error;
};

/* A program's own handler for a request. A NULL name ends a table. */
struct request_override {
	const char *name;
	int (*run)(const struct request *request);
};

bool request_is_frame(const char *line);
/* Whether the line has to wait until the session's last frame has had its tick. */
bool request_must_wait(const struct session *session, const char *line);
/* Whether the line asks the chips something. Only one such request may be under way. */
bool request_is_job(const char *line);
/* Runs the line, cutting it up in place. A request that fails changes nothing else. `overrides` may
 * be NULL. */
void request_run(struct show *show, struct session *session,
		 const struct request_override *overrides, char *line, uint64_t now,
		 struct answer *answer);
