/* Commands that wait for ledd, at most one for each entity, and the requests that they become. */
#pragma once

#include "daemon/mqtt/command.h"

#define MAX_COMMAND_REQUESTS 3
#define COMMAND_REQUEST_SIZE 256

struct command_requests {
	char lines[MAX_COMMAND_REQUESTS][COMMAND_REQUEST_SIZE];
	size_t count;
};

struct queued_command {
	char object_id[OBJECT_ID_SIZE];
	struct command command;
};

/* It starts as zeros. */
struct queue {
	struct queued_command *list; /* oldest first */
	size_t count;
};

/* Merges the command with any that waits for the entity. Fails only for want of memory. */
int queue_add(struct queue *queue, const struct entity *entity, const struct command *command,
	      struct error *error);
/* Takes commands out until one gives requests. Returns false if none does. */
bool queue_take(struct queue *queue, const struct entities *entities,
		struct command_requests *requests);
void queue_clear(struct queue *queue);
