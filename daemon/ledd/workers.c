#include "daemon/ledd/workers.h"

#include <semaphore.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "util/thread.h"

#define STOP_PATIENCE (3 * SECOND)

struct worker {
	struct worker *next;
	struct workers *all;
	struct bus_queue *queue;
	pthread_t thread;
	sem_t wakeup;
};

static void *run(void *context)
{
	struct worker *worker = context;

	for (;;) {
		/* One look at the queue serves all the wake-ups so far. */
		while (sem_trywait(&worker->wakeup) == 0)
			continue;

		const uint64_t due = bus_queue_due(worker->queue);
		const struct timespec until = clock_timespec(due);

		if (due == NEVER && bus_queue_has_stopped(worker->queue))
			return NULL;
		if (due == NEVER)
			sem_wait(&worker->wakeup);
		else if (due > 0 && due > clock_now())
			sem_clockwait(&worker->wakeup, CLOCK_MONOTONIC, &until);
		else if (bus_queue_serve(worker->queue) ||
			 atomic_load(&worker->all->somebody_waits))
			eventfd_write(worker->all->reports_fd, 1);
	}
}

static bool start_one(struct workers *workers, struct bus_queue *queue)
{
	struct worker *worker = malloc(sizeof(*worker));

	if (!worker)
		return false;
	*worker = (struct worker){.next = workers->list, .all = workers, .queue = queue};
	sem_init(&worker->wakeup, false, 0);
	if (!thread_start(&worker->thread, run, worker)) {
		free(worker);
		return false;
	}
	workers->list = worker;
	return true;
}

int workers_start(struct workers *workers, const struct dispatcher *dispatcher, struct error *error)
{
	for (; workers->count < dispatcher->queue_count; workers->count++)
		if (!start_one(workers, dispatcher->queues[workers->count]))
			return fail(error, ENOMEM, "cannot start the worker of bus %s",
				    bus_queue_name(dispatcher->queues[workers->count]));
	return 0;
}

void workers_wake(const struct workers *workers)
{
	for (struct worker *worker = workers->list; worker; worker = worker->next)
		if (bus_queue_take_wakeup(worker->queue))
			sem_post(&worker->wakeup);
}

void workers_expect(struct workers *workers, bool somebody_waits)
{
	/* A report may have come just before anybody waited for it, and so without a wake-up. */
	if (!atomic_exchange(&workers->somebody_waits, somebody_waits) && somebody_waits)
		eventfd_write(workers->reports_fd, 1);
}

bool workers_join(struct workers *workers)
{
	const uint64_t deadline = clock_now() + STOP_PATIENCE;

	workers_wake(workers);
	for (const struct worker *worker = workers->list; worker; worker = worker->next)
		if (!thread_join_by(worker->thread, deadline))
			return false;
	return true;
}
