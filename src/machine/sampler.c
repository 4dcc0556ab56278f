#include "machine/sampler.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "machine/probe.h"
#include "util/thread.h"

enum state {
	STATE_IDLE,
	STATE_READING, /* the probe and the reading are the thread's */
	STATE_READY,
	STATE_ABANDONED, /* the thread has to free the sampler */
};

struct sampler {
	struct probe probe;
	struct reading reading;
	uint64_t asked_at;
	uint64_t deadline; /* NEVER unless a reading is waited for */
	int ready_fd;
	_Atomic enum state state;
	pthread_mutex_t lock; /* held for the changes of state that concern the thread */
	pthread_cond_t wake;
};

static const struct reading no_answer = {.result = -ETIMEDOUT,
					 .error = {"its source does not answer"}};

static void destroy(struct sampler *sampler)
{
	probe_free(&sampler->probe);
	pthread_cond_destroy(&sampler->wake);
	pthread_mutex_destroy(&sampler->lock);
	free(sampler);
}

static void *work(void *context)
{
	struct sampler *sampler = context;

	pthread_detach(pthread_self());
	pthread_mutex_lock(&sampler->lock);
	while (sampler->state != STATE_ABANDONED) {
		if (sampler->state != STATE_READING) {
			pthread_cond_wait(&sampler->wake, &sampler->lock);
			continue;
		}
		pthread_mutex_unlock(&sampler->lock);
		probe_read(&sampler->probe, sampler->asked_at, &sampler->reading);
		pthread_mutex_lock(&sampler->lock);
		if (sampler->state == STATE_READING) {
			sampler->state = STATE_READY;
			eventfd_write(sampler->ready_fd, 1);
		}
	}
	pthread_mutex_unlock(&sampler->lock);
	destroy(sampler);
	return NULL;
}

static void tell_thread(struct sampler *sampler, enum state state)
{
	pthread_mutex_lock(&sampler->lock);
	sampler->state = state;
	pthread_cond_signal(&sampler->wake);
	pthread_mutex_unlock(&sampler->lock);
}

struct sampler *sampler_new(const struct source *source, const char *root, int ready_fd)
{
	struct sampler *sampler = calloc(1, sizeof(*sampler));
	pthread_t thread;

	if (!sampler || probe_init(&sampler->probe, source, root, NO_MESSAGE) < 0) {
		free(sampler);
		return NULL;
	}
	pthread_mutex_init(&sampler->lock, NULL);
	pthread_cond_init(&sampler->wake, NULL);
	sampler->ready_fd = ready_fd;
	sampler->deadline = NEVER;
	if (!source->kind->may_block || thread_start(&thread, work, sampler))
		return sampler;
	destroy(sampler);
	return NULL;
}

void sampler_free(struct sampler *sampler)
{
	if (sampler->probe.source.kind->may_block)
		tell_thread(sampler, STATE_ABANDONED);
	else
		destroy(sampler);
}

void sampler_ask(struct sampler *sampler, uint64_t now)
{
	if (sampler->state != STATE_IDLE)
		return;
	sampler->asked_at = now;
	sampler->deadline = now + SAMPLER_PATIENCE;
	if (probe_may_block(&sampler->probe, now)) {
		tell_thread(sampler, STATE_READING);
		return;
	}
	probe_read(&sampler->probe, now, &sampler->reading);
	sampler->state = STATE_READY;
}

bool sampler_take(struct sampler *sampler, uint64_t now, struct reading *reading)
{
	const bool is_ready = sampler->state == STATE_READY;

	if (is_ready)
		sampler->state = STATE_IDLE;
	/* A reading that comes after it has been given up on may be stale. */
	if (sampler->deadline == NEVER || (!is_ready && now < sampler->deadline))
		return false;
	sampler->deadline = NEVER;
	*reading = is_ready ? sampler->reading : no_answer;
	return true;
}

uint64_t sampler_deadline(const struct sampler *sampler)
{
	return sampler->deadline;
}

void sampler_read_all(struct sampler *const *samplers, size_t count, int ready_fd,
		      struct reading *readings)
{
	struct pollfd ready = {ready_fd, POLLIN, 0};
	eventfd_t unused = 0;

	for (size_t i = 0; i < count; i++) {
		readings[i] = no_answer;
		sampler_ask(samplers[i], clock_now());
	}
	for (;;) {
		const uint64_t now = clock_now();
		uint64_t deadline = NEVER;

		for (size_t i = 0; i < count; i++) {
			sampler_take(samplers[i], now, &readings[i]);
			deadline = earlier(deadline, sampler_deadline(samplers[i]));
		}
		if (deadline == NEVER)
			return;
		if (poll(&ready, 1, 1 + (int)((deadline - now) / MILLISECOND)) > 0)
			eventfd_read(ready_fd, &unused);
	}
}
