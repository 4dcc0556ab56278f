#include "machine/sampler.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "machine/probe.h"
#include "util/thread.h"

/* Who takes the reading that was asked for. */
enum turn {
	TURN_NOBODY,
	TURN_CALLER,
	TURN_THREAD,
};

struct sampler {
	struct probe probe; /* the thread's, during its turn */
	bool has_thread;
	enum turn turn;
	uint64_t asked_at;
	uint64_t deadline;

	/* The lock guards all that follows. */
	pthread_mutex_t lock;
	pthread_cond_t wake;
	int ready_fd;
	bool has_work;
	bool has_reading;
	bool is_abandoned;
	struct reading reading;
};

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
	struct reading reading;

	pthread_detach(pthread_self());
	pthread_mutex_lock(&sampler->lock);
	while (!sampler->is_abandoned) {
		if (!sampler->has_work) {
			pthread_cond_wait(&sampler->wake, &sampler->lock);
			continue;
		}
		pthread_mutex_unlock(&sampler->lock);
		probe_read(&sampler->probe, sampler->asked_at, &reading);
		pthread_mutex_lock(&sampler->lock);
		sampler->reading = reading;
		sampler->has_work = false;
		sampler->has_reading = true;
		if (!sampler->is_abandoned)
			eventfd_write(sampler->ready_fd, 1);
	}
	pthread_mutex_unlock(&sampler->lock);
	destroy(sampler);
	return NULL;
}

struct sampler *sampler_new(const struct source *source, const char *root, int ready_fd)
{
	struct sampler *sampler = calloc(1, sizeof(*sampler));
	struct error unused;
	pthread_t thread;

	if (!sampler || probe_init(&sampler->probe, source, root, &unused) < 0) {
		free(sampler);
		return NULL;
	}
	pthread_mutex_init(&sampler->lock, NULL);
	pthread_cond_init(&sampler->wake, NULL);
	sampler->ready_fd = ready_fd;
	sampler->deadline = NEVER;
	sampler->has_thread = source->kind->may_block;
	if (!sampler->has_thread || thread_start(&thread, work, sampler))
		return sampler;
	destroy(sampler);
	return NULL;
}

void sampler_free(struct sampler *sampler)
{
	if (!sampler)
		return;
	if (!sampler->has_thread) {
		destroy(sampler);
		return;
	}
	pthread_mutex_lock(&sampler->lock);
	sampler->is_abandoned = true;
	pthread_cond_signal(&sampler->wake);
	pthread_mutex_unlock(&sampler->lock);
}

void sampler_ask(struct sampler *sampler, uint64_t now)
{
	if (sampler->turn != TURN_NOBODY)
		return;
	sampler->asked_at = now;
	sampler->turn = probe_may_block(&sampler->probe, now) ? TURN_THREAD : TURN_CALLER;
	if (sampler->turn == TURN_CALLER)
		return;
	sampler->deadline = now + SAMPLER_PATIENCE;
	pthread_mutex_lock(&sampler->lock);
	sampler->has_work = true;
	pthread_mutex_unlock(&sampler->lock);
	pthread_cond_signal(&sampler->wake);
}

static bool collect(struct sampler *sampler, struct reading *reading)
{
	pthread_mutex_lock(&sampler->lock);

	const bool has_reading = sampler->has_reading;

	if (has_reading)
		*reading = sampler->reading;
	sampler->has_reading = false;
	pthread_mutex_unlock(&sampler->lock);
	return has_reading;
}

static void give_up(struct reading *reading)
{
	*reading = (struct reading){0};
	reading->result = fail(&reading->error, ETIMEDOUT, "its source does not answer");
}

bool sampler_take(struct sampler *sampler, uint64_t now, struct reading *reading)
{
	if (sampler->turn == TURN_NOBODY)
		return false;
	if (sampler->turn == TURN_CALLER) {
		probe_read(&sampler->probe, sampler->asked_at, reading);
		sampler->turn = TURN_NOBODY;
		return true;
	}
	if (collect(sampler, reading)) {
		/* A late reading has been given up on, and may be stale. */
		const bool is_in_time = sampler->deadline != NEVER;

		sampler->turn = TURN_NOBODY;
		sampler->deadline = NEVER;
		return is_in_time;
	}
	if (now < sampler->deadline)
		return false;
	sampler->deadline = NEVER;
	give_up(reading);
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
		give_up(&readings[i]);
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
