/* Takes readings without ever waiting: a source that may block is read by a thread of its own. */
#pragma once

#include "machine/source.h"
#include "util/clock.h"

/* A source that has not answered by then counts as unreadable. */
#define SAMPLER_PATIENCE (2 * SECOND)

struct sampler;

/*
 * `root` is as for probe_init(), and must last as long as the process. A thread adds 1 to the
 * eventfd `ready_fd` when it has a reading. Returns NULL if memory or threads are short.
 */
struct sampler *sampler_new(const struct source *source, const char *root, int ready_fd);
/* Does not wait for a thread that is blocked, which ends by itself. */
void sampler_free(struct sampler *sampler);
/* Asks for a reading, unless one is under way. */
void sampler_ask(struct sampler *sampler, uint64_t now);
/*
 * Returns true once for each sampler_ask() that has its reading. One that takes too long
 * gives -ETIMEDOUT instead.
 */
bool sampler_take(struct sampler *sampler, uint64_t now, struct reading *reading);
/* Returns when the reading under way will have taken too long, or NEVER. */
uint64_t sampler_deadline(const struct sampler *sampler);
/* Takes a reading from each, side by side, and waits for at most SAMPLER_PATIENCE in all. */
void sampler_read_all(struct sampler *const *samplers, size_t count, int ready_fd,
		      struct reading *readings);
