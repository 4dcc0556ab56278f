#include "daemon/ledd/workers.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "daemon/ledd/log.h"
#include "util/clock.h"

#define STACK_SIZE ((size_t)256 * 1024)
#define STOP_PATIENCE (3 * SECOND)

struct slot {
	struct worker *worker;
	struct device_runner runner; /* the worker's alone; all else is under its lock */
	struct slot *next;

	bool has_picture;
	struct picture picture;
	uint64_t posting; /* the same for those that were posted together */
	/* New settings wait for the first picture that was budgeted for them. */
	struct chipctl_device *new_settings;
	struct chipctl_device *picture_settings;
	uint64_t health_interval;
	bool retiring;
	unsigned unreported_flags;

	bool has_report;
	struct report report;
	uint64_t busy;
};

struct worker {
	struct worker *next;
	struct chipctl_device *first_device; /* tells which bus this is */
	struct workers *all;
	bool needs_waking; /* this and `postings` are the main thread's */
	uint64_t postings;
	pthread_t thread;
	pthread_mutex_t lock;
	pthread_cond_t wake;
	struct slot *slots; /* the one that has waited longest comes first */
	unsigned retiring;  /* slots that are yet to go dark */
	bool stopping;
	bool stopped;
};

struct workers {
	struct worker *list;
	int reports_fd;
	atomic_bool somebody_waits;
};

static void append(struct worker *worker, struct slot *slot)
{
	struct slot **link = &worker->slots;

	while (*link)
		link = &(*link)->next;
	slot->next = NULL;
	*link = slot;
}

static struct slot *take_next(struct worker *worker, uint64_t now, uint64_t *due)
{
	*due = NEVER;
	for (struct slot **link = &worker->slots; *link; link = &(*link)->next) {
		struct slot *slot = *link;

		if (worker->stopping || slot->retiring || slot->has_picture ||
		    runner_has_work(&slot->runner, now)) {
			*link = slot->next;
			return slot;
		}
		if (slot->runner.picture.revision)
			*due = earlier(*due, slot->runner.due);
	}
	return NULL;
}

static void read_inbox(struct slot *slot)
{
	struct device_runner *runner = &slot->runner;

	runner->health_interval = slot->health_interval;
	if (!slot->has_picture)
		return;
	runner->picture = slot->picture;
	slot->has_picture = false;
	if (slot->picture_settings) {
		chipctl_reconfigure(runner->handle, slot->picture_settings);
		chipctl_free(slot->picture_settings);
		slot->picture_settings = NULL;
		runner->due = 0;
	}
}

static void step(struct device_runner *const *runners, size_t count)
{
	runners_step(runners, count, clock_now());
	for (size_t i = 0; i < count; i++) {
		const char *warning = chipctl_take_warning(runners[i]->handle);

		if (warning)
			log_line(LOG_WARNING, "%s", warning);
	}
}

static void close_slot(struct slot *slot, bool darken)
{
	struct device_runner *runner = &slot->runner;

	if (darken)
		runner_darken(runner);
	runner_leave(runner);
	if (runner_has_work(runner, 0))
		step(&runner, 1);
	chipctl_keep_flags(runner->handle,
			   slot->unreported_flags | (slot->has_report ? slot->report.flags : 0));
	if (chipctl_close(runner->handle) < 0)
		log_line(LOG_WARNING, "%s", chipctl_error(runner->handle));
	chipctl_free(runner->handle);
	chipctl_free(slot->new_settings);
	free(slot);
}

/* Returns whether there is more in it than that a picture was shown. */
static bool publish(struct slot *slot, uint64_t busy)
{
	const struct report *report = &slot->runner.report;
	const unsigned uncollected = slot->has_report ? slot->report.flags : 0;
	const bool notable = report->failing || report->checks != slot->report.checks;

	slot->report = *report;
	slot->report.flags |= uncollected;
	slot->has_report = true;
	slot->busy += busy;
	return notable;
}

/* These two are called with the lock, and drop it while they are on the bus. */
static void dismiss(struct worker *worker, struct slot *slot)
{
	const bool darken = slot->retiring;

	read_inbox(slot);
	pthread_mutex_unlock(&worker->lock);
	close_slot(slot, darken);
	pthread_mutex_lock(&worker->lock);
	worker->retiring -= darken;
	eventfd_write(worker->all->reports_fd, 1);
}

static void serve(struct worker *worker, struct slot *first, uint64_t now)
{
	struct slot *slots[MAX_DEVICES_PER_BUS] = {first};
	struct device_runner *runners[MAX_DEVICES_PER_BUS];
	size_t count = 1;
	bool notable = false;

	for (struct slot **link = &worker->slots;
	     first->has_picture && *link && count < MAX_DEVICES_PER_BUS;) {
		struct slot *slot = *link;

		if (slot->has_picture && slot->posting == first->posting && !slot->retiring) {
			slots[count++] = slot;
			*link = slot->next;
		} else {
			link = &slot->next;
		}
	}
	for (size_t i = 0; i < count; i++) {
		read_inbox(slots[i]);
		runners[i] = &slots[i]->runner;
	}
	pthread_mutex_unlock(&worker->lock);
	step(runners, count);
	pthread_mutex_lock(&worker->lock);

	const uint64_t busy = (clock_now() - now) / count;

	for (size_t i = 0; i < count; i++) {
		notable |= publish(slots[i], busy);
		append(worker, slots[i]);
	}
	if (notable || atomic_load(&worker->all->somebody_waits))
		eventfd_write(worker->all->reports_fd, 1);
}

static void *run(void *context)
{
	struct worker *worker = context;

	pthread_mutex_lock(&worker->lock);
	while (!worker->stopping || worker->slots) {
		const uint64_t now = clock_now();
		uint64_t due = NEVER;
		struct slot *slot = take_next(worker, now, &due);

		if (slot && (slot->retiring || worker->stopping)) {
			dismiss(worker, slot);
		} else if (slot) {
			serve(worker, slot, now);
		} else if (due == NEVER) {
			pthread_cond_wait(&worker->wake, &worker->lock);
		} else {
			const struct timespec until = clock_timespec(due);

			pthread_cond_timedwait(&worker->wake, &worker->lock, &until);
		}
	}
	worker->stopped = true;
	pthread_cond_signal(&worker->wake);
	pthread_mutex_unlock(&worker->lock);
	return NULL;
}

static void worker_free(struct worker *worker)
{
	pthread_mutex_destroy(&worker->lock);
	pthread_cond_destroy(&worker->wake);
	chipctl_free(worker->first_device);
	free(worker);
}

static struct worker *worker_new(const struct chipctl_device *device, struct workers *all)
{
	struct worker *worker = calloc(1, sizeof(*worker));
	pthread_condattr_t monotonic;
	pthread_attr_t small_stack;

	if (!worker)
		return NULL;
	worker->first_device = chipctl_clone(device);
	worker->all = all;
	pthread_mutex_init(&worker->lock, NULL);
	pthread_condattr_init(&monotonic);
	pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
	pthread_cond_init(&worker->wake, &monotonic);
	pthread_condattr_destroy(&monotonic);
	pthread_attr_init(&small_stack);
	pthread_attr_setstacksize(&small_stack, STACK_SIZE);

	const bool started = worker->first_device &&
			     pthread_create(&worker->thread, &small_stack, run, worker) == 0;

	pthread_attr_destroy(&small_stack);
	if (started)
		return worker;
	worker_free(worker);
	return NULL;
}

static struct worker *worker_for(struct workers *workers, const struct chipctl_device *device)
{
	struct worker *worker = workers->list;

	while (worker && !chipctl_same_bus(worker->first_device, device))
		worker = worker->next;
	if (!worker && (worker = worker_new(device, workers))) {
		worker->next = workers->list;
		workers->list = worker;
	}
	return worker;
}

static void unlock_and_wake(struct worker *worker)
{
	pthread_mutex_unlock(&worker->lock);
	pthread_cond_signal(&worker->wake);
}

struct workers *workers_new(void)
{
	struct workers *workers = calloc(1, sizeof(*workers));

	if (workers)
		workers->reports_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (workers && workers->reports_fd >= 0)
		return workers;
	free(workers);
	return NULL;
}

int workers_fd(const struct workers *workers)
{
	return workers->reports_fd;
}

void workers_expect(struct workers *workers, bool somebody_waits)
{
	/* The report may have come just before. */
	if (!atomic_exchange(&workers->somebody_waits, somebody_waits) && somebody_waits)
		eventfd_write(workers->reports_fd, 1);
}

void workers_wake(struct workers *workers)
{
	for (struct worker *worker = workers->list; worker; worker = worker->next) {
		if (worker->needs_waking)
			pthread_cond_signal(&worker->wake);
		worker->needs_waking = false;
	}
}

void workers_acknowledge(const struct workers *workers)
{
	eventfd_t count = 0;

	eventfd_read(workers->reports_fd, &count);
}

bool workers_are_retiring(const struct workers *workers)
{
	bool any = false;

	for (struct worker *worker = workers->list; worker; worker = worker->next) {
		pthread_mutex_lock(&worker->lock);
		any |= worker->retiring > 0;
		pthread_mutex_unlock(&worker->lock);
	}
	return any;
}

/* A timed join would go by the wall clock, which may be set meanwhile. */
static bool join(struct worker *worker, const struct timespec *deadline)
{
	pthread_mutex_lock(&worker->lock);
	while (!worker->stopped &&
	       pthread_cond_timedwait(&worker->wake, &worker->lock, deadline) == 0)
		continue;

	const bool stopped = worker->stopped;

	pthread_mutex_unlock(&worker->lock);
	return stopped && pthread_join(worker->thread, NULL) == 0;
}

bool workers_stop(struct workers *workers)
{
	const struct timespec deadline = clock_timespec(clock_now() + STOP_PATIENCE);

	if (!workers)
		return true;
	for (struct worker *worker = workers->list; worker; worker = worker->next) {
		pthread_mutex_lock(&worker->lock);
		worker->stopping = true;
		unlock_and_wake(worker);
	}
	for (struct worker *worker = NULL; (worker = workers->list);) {
		if (!join(worker, &deadline))
			return false;
		workers->list = worker->next;
		worker_free(worker);
	}
	close(workers->reports_fd);
	free(workers);
	return true;
}

struct slot *slot_new(struct workers *workers, const struct chipctl_device *device,
		      uint64_t health_interval)
{
	struct worker *worker = worker_for(workers, device);
	struct slot *slot = calloc(1, sizeof(*slot));
	struct chipctl_device *handle = chipctl_clone(device);

	if (!worker || !slot || !handle) {
		free(slot);
		chipctl_free(handle);
		return NULL;
	}
	runner_init(&slot->runner, handle);
	slot->worker = worker;
	slot->health_interval = health_interval;
	pthread_mutex_lock(&worker->lock);
	append(worker, slot);
	unlock_and_wake(worker);
	return slot;
}

void slot_reconfigure(struct slot *slot, const struct chipctl_device *device,
		      uint64_t health_interval)
{
	struct chipctl_device *settings = chipctl_clone(device);

	if (!settings) {
		log_line(LOG_ERR, "%s: out of memory, so it keeps its old settings",
			 chipctl_label(device));
		return;
	}
	pthread_mutex_lock(&slot->worker->lock);
	chipctl_free(slot->new_settings);
	slot->new_settings = settings;
	slot->health_interval = health_interval;
	pthread_mutex_unlock(&slot->worker->lock);
}

void slot_keep_flags(struct slot *slot, unsigned flags)
{
	pthread_mutex_lock(&slot->worker->lock);
	slot->unreported_flags = flags;
	pthread_mutex_unlock(&slot->worker->lock);
}

void slot_retire(struct slot *slot)
{
	struct worker *worker = slot->worker;

	pthread_mutex_lock(&worker->lock);
	slot->retiring = true;
	worker->retiring++;
	unlock_and_wake(worker);
}

void slots_post(struct slot *const *slots, const struct picture *const *pictures, size_t count)
{
	struct worker *worker = slots[0]->worker;

	worker->postings++;
	for (size_t i = 0; i < count; i++) {
		struct slot *slot = slots[i];

		/* A link that has moved since the start can leave a latch group with two workers.
		 */
		if (i == 0 || slot->worker != slots[i - 1]->worker)
			pthread_mutex_lock(&slot->worker->lock);
		slot->picture = *pictures[i];
		slot->has_picture = true;
		slot->posting =
			slot->worker == worker ? worker->postings : ++slot->worker->postings;
		if (slot->new_settings) {
			chipctl_free(slot->picture_settings);
			slot->picture_settings = slot->new_settings;
			slot->new_settings = NULL;
		}
		slot->worker->needs_waking = true;
		if (i + 1 == count || slot->worker != slots[i + 1]->worker)
			pthread_mutex_unlock(&slot->worker->lock);
	}
}

bool slot_collect(struct slot *slot, struct report *report, uint64_t *busy)
{
	pthread_mutex_lock(&slot->worker->lock);

	const bool has_report = slot->has_report;

	if (has_report) {
		*report = slot->report;
		*busy = slot->busy;
	}
	slot->has_report = false;
	slot->busy = 0;
	pthread_mutex_unlock(&slot->worker->lock);
	return has_report;
}
