#include "output/bus_queue.h"

#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "output/runner.h"
#include "util/clock.h"

enum slot_state {
	SLOT_ACTIVE,
	SLOT_RETIRING, /* its device was removed, and the chip is to be darkened at once */
	SLOT_STUCK,    /* darkening has failed, and is tried again at the runner's pace */
};

struct slot {
	struct bus_queue *queue;
	struct device_runner runner; /* the serving thread's alone; all else is under the lock */
	TAILQ_ENTRY(slot) link;

	bool has_picture;
	struct picture picture;
	uint64_t posting;		     /* the same for pictures that were posted together */
	struct chipctl_device *new_settings; /* for the next picture */
	struct chipctl_device *picture_settings; /* for `picture` */
	uint64_t health_interval;
	enum slot_state state;
	bool superseded; /* a newer slot drives the chip, so this one gets one more try at most */
	uint32_t retiring_draw;

	bool has_report;
	struct report report; /* with all flags that have been raised since it was collected */
	struct chipctl_device *found_settings; /* if the chip has others than its picture assumed */
	uint64_t busy;
};

struct bus_queue {
	const struct bus_host *host;
	bool needs_wakeup; /* this and `postings` are the posting thread's alone */
	uint64_t postings;
	pthread_mutex_t lock;
	TAILQ_HEAD(, slot) slots; /* the one that has waited longest comes first */
	bool stopping;
	char bus[];
};

static void slot_free(struct slot *slot)
{
	if (slot->queue->host->release)
		slot->queue->host->release(slot->runner.handle);
	chipctl_free(slot->new_settings);
	chipctl_free(slot->picture_settings);
	chipctl_free(slot->found_settings);
	free(slot);
}

struct bus_queue *bus_queue_new(const struct bus_host *host, const char *bus)
{
	const size_t size = strlen(bus) + 1;
	struct bus_queue *queue = malloc(sizeof(*queue) + size);

	if (!queue)
		return NULL;
	*queue = (struct bus_queue){host, .lock = PTHREAD_MUTEX_INITIALIZER};
	TAILQ_INIT(&queue->slots);
	memcpy(queue->bus, bus, size);
	return queue;
}

void bus_queue_free(struct bus_queue *queue)
{
	for (struct slot *slot = NULL; (slot = TAILQ_FIRST(&queue->slots));) {
		TAILQ_REMOVE(&queue->slots, slot, link);
		slot_free(slot);
	}
	free(queue);
}

const char *bus_queue_name(const struct bus_queue *queue)
{
	return queue->bus;
}

void bus_queue_supervise(struct bus_queue *queue, uint64_t health_interval)
{
	for (struct slot *slot = TAILQ_FIRST(&queue->slots); slot; slot = TAILQ_NEXT(slot, link)) {
		if (slot->health_interval != NEVER)
			continue;
		slot->health_interval = health_interval;
		slot->runner.due = queue->host->now() + health_interval;
	}
}

void bus_queue_stop(struct bus_queue *queue)
{
	pthread_mutex_lock(&queue->lock);
	queue->stopping = queue->needs_wakeup = true;
	pthread_mutex_unlock(&queue->lock);
}

bool bus_queue_has_stopped(struct bus_queue *queue)
{
	pthread_mutex_lock(&queue->lock);

	const bool stopped = queue->stopping && TAILQ_EMPTY(&queue->slots);

	pthread_mutex_unlock(&queue->lock);
	return stopped;
}

void bus_queue_count_retiring(struct bus_queue *queue, struct retiring_draw *draw)
{
	pthread_mutex_lock(&queue->lock);
	for (const struct slot *slot = TAILQ_FIRST(&queue->slots); slot;
	     slot = TAILQ_NEXT(slot, link)) {
		draw->any |= slot->state != SLOT_ACTIVE;
		draw->all += slot->retiring_draw;
		draw->stuck += slot->state == SLOT_STUCK ? slot->retiring_draw : 0;
	}
	pthread_mutex_unlock(&queue->lock);
}

bool bus_queue_take_wakeup(struct bus_queue *queue)
{
	const bool needed = queue->needs_wakeup;

	queue->needs_wakeup = false;
	return needed;
}

static uint64_t slot_due(const struct slot *slot)
{
	const bool at_once = slot->queue->stopping || slot->superseded || slot->has_picture ||
			     slot->state == SLOT_RETIRING;

	return at_once ? 0 : runner_due(&slot->runner);
}

uint64_t bus_queue_due(struct bus_queue *queue)
{
	uint64_t due = NEVER;

	pthread_mutex_lock(&queue->lock);
	for (const struct slot *slot = TAILQ_FIRST(&queue->slots); slot && due;
	     slot = TAILQ_NEXT(slot, link))
		due = earlier(due, slot_due(slot));
	pthread_mutex_unlock(&queue->lock);
	return due;
}

static struct device_runner *take_picture(struct slot *slot)
{
	struct device_runner *runner = &slot->runner;

	runner->health_interval = slot->health_interval;
	if (!slot->has_picture)
		return runner;
	picture_copy(&runner->picture, &slot->picture);
	slot->has_picture = false;
	if (slot->picture_settings) {
		chipctl_reconfigure(runner->handle, slot->picture_settings);
		chipctl_free(slot->picture_settings);
		slot->picture_settings = NULL;
		runner->due = 0;
	}
	return runner;
}

static void step(const struct bus_host *host, struct device_runner *const *runners, size_t count,
		 uint64_t now)
{
	runners_step(runners, count, now);
	for (size_t i = 0; i < count; i++) {
		const char *warning = chipctl_take_warning(runners[i]->handle);

		if (warning)
			host->warn(warning);
	}
}

static void warn_of_removal(const struct bus_host *host, const struct chipctl_device *handle,
			    bool stays_lit)
{
	struct error line;

	error_set(&line, "%s: was removed, and %s", chipctl_label(handle),
		  stays_lit ? "cannot be reached; it is darkened when it answers again"
			    : "is dark now");
	host->warn(line.text);
}

/* Called with the lock, which it drops while it is on the bus. */
static void close_slot(struct bus_queue *queue, struct slot *slot, uint64_t now)
{
	struct device_runner *runner = take_picture(slot);
	const unsigned flags = slot->report.flags;
	const bool is_retiring = slot->state != SLOT_ACTIVE;
	const bool failed_before = slot->state == SLOT_STUCK;

	runner_leave(runner, is_retiring);
	pthread_mutex_unlock(&queue->lock);
	if (runner_due(runner) == 0)
		step(queue->host, &runner, 1, now);
	chipctl_keep_flags(runner->handle, flags);
	if (chipctl_close(runner->handle) < 0)
		queue->host->warn(chipctl_error(runner->handle));

	const bool stays_lit = runner->report.failing && runner->may_be_lit;

	if (is_retiring && stays_lit != failed_before)
		warn_of_removal(queue->host, runner->handle, stays_lit);
	pthread_mutex_lock(&queue->lock);
	TAILQ_REMOVE(&queue->slots, slot, link);
	if (!is_retiring || !stays_lit || slot->superseded || queue->stopping) {
		slot_free(slot);
		return;
	}
	slot->state = SLOT_STUCK;
	slot->report.flags = 0;
	TAILQ_INSERT_TAIL(&queue->slots, slot, link);
}

/* Returns whether there is more in the report than that a picture was shown. */
static bool publish(struct slot *slot, uint64_t busy)
{
	const struct report *report = &slot->runner.report;
	const unsigned uncollected = slot->report.flags;
	const bool differs =
		slot->runner.picture.settings != chipctl_settings_signature(slot->runner.handle);
	const bool notable = differs || report->failing || report->checks != slot->report.checks;

	chipctl_free(slot->found_settings);
	/* If memory is short, the next report tries again. */
	slot->found_settings = differs ? chipctl_clone(slot->runner.handle) : NULL;
	report_copy(&slot->report, report);
	slot->report.flags |= uncollected;
	slot->has_report = true;
	slot->busy += busy;
	return notable;
}

/* Called with the lock, which it drops while it is on the bus. */
static bool serve_group(struct bus_queue *queue, struct slot *first, uint64_t now)
{
	struct slot *slots[MAX_DEVICES_PER_BUS] = {first};
	struct device_runner *runners[MAX_DEVICES_PER_BUS];
	size_t count = 1;
	bool notable = false;

	for (struct slot *slot = TAILQ_NEXT(first, link);
	     first->has_picture && slot && count < MAX_DEVICES_PER_BUS;
	     slot = TAILQ_NEXT(slot, link))
		if (slot->has_picture && slot->posting == first->posting &&
		    slot->state == SLOT_ACTIVE)
			slots[count++] = slot;
	for (size_t i = 0; i < count; i++)
		runners[i] = take_picture(slots[i]);
	pthread_mutex_unlock(&queue->lock);
	step(queue->host, runners, count, now);
	pthread_mutex_lock(&queue->lock);

	const uint64_t busy = (queue->host->now() - now) / count;

	for (size_t i = 0; i < count; i++) {
		notable |= publish(slots[i], busy);
		TAILQ_REMOVE(&queue->slots, slots[i], link);
		TAILQ_INSERT_TAIL(&queue->slots, slots[i], link);
	}
	return notable;
}

bool bus_queue_serve(struct bus_queue *queue)
{
	const uint64_t now = queue->host->now();
	bool notable = true;

	pthread_mutex_lock(&queue->lock);

	struct slot *slot = TAILQ_FIRST(&queue->slots);

	while (slot && slot_due(slot) > now)
		slot = TAILQ_NEXT(slot, link);
	if (slot && (slot->state != SLOT_ACTIVE || queue->stopping))
		close_slot(queue, slot, now);
	else
		notable = slot && serve_group(queue, slot, now);
	pthread_mutex_unlock(&queue->lock);
	return notable;
}

struct slot *slot_new(struct bus_queue *queue, struct chipctl_device *device,
		      uint64_t health_interval, uint32_t *draw)
{
	struct slot *slot = calloc(1, sizeof(*slot));
	struct chipctl_device *handle =
		slot && queue->host->take ? queue->host->take(device) : device;

	if (!slot || !handle) {
		free(slot);
		return NULL;
	}
	runner_init(&slot->runner, handle);
	slot->queue = queue;
	slot->health_interval = health_interval;
	pthread_mutex_lock(&queue->lock);
	for (struct slot *old = TAILQ_FIRST(&queue->slots); old; old = TAILQ_NEXT(old, link)) {
		if (old->state == SLOT_ACTIVE || !chipctl_same_place(old->runner.handle, handle))
			continue;
		*draw = old->retiring_draw > *draw ? old->retiring_draw : *draw;
		old->retiring_draw = 0;
		old->superseded = slot->runner.may_be_lit = true;
	}
	if (*draw > slot->runner.report.draw)
		slot->runner.report.draw = *draw;
	TAILQ_INSERT_TAIL(&queue->slots, slot, link);
	pthread_mutex_unlock(&queue->lock);
	return slot;
}

void slot_reconfigure(struct slot *slot, const struct chipctl_device *device,
		      uint64_t health_interval)
{
	struct chipctl_device *settings = chipctl_clone(device);
	struct error error;

	if (!settings) {
		error_set(&error, "%s: out of memory, so it keeps its old settings",
			  chipctl_label(device));
		slot->queue->host->warn(error.text);
		return;
	}
	pthread_mutex_lock(&slot->queue->lock);
	chipctl_free(slot->new_settings);
	slot->new_settings = settings;
	slot->health_interval = health_interval;
	pthread_mutex_unlock(&slot->queue->lock);
}

void slot_keep_flags(struct slot *slot, unsigned flags)
{
	pthread_mutex_lock(&slot->queue->lock);
	slot->report.flags |= flags;
	pthread_mutex_unlock(&slot->queue->lock);
}

void slot_retire(struct slot *slot, uint32_t draw)
{
	struct bus_queue *queue = slot->queue;

	pthread_mutex_lock(&queue->lock);
	assert(slot->state == SLOT_ACTIVE);
	slot->state = SLOT_RETIRING;
	queue->needs_wakeup = true;
	slot->retiring_draw = draw;
	pthread_mutex_unlock(&queue->lock);
}

void slots_post(struct slot *const *slots, const struct picture *const *pictures, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct slot *slot = slots[i];
		struct bus_queue *queue = slot->queue;

		/* A bus's link that has moved since the start can leave a group in two queues. */
		if (i == 0 || queue != slots[i - 1]->queue) {
			pthread_mutex_lock(&queue->lock);
			queue->postings++;
			queue->needs_wakeup = true;
		}
		picture_copy(&slot->picture, pictures[i]);
		slot->has_picture = true;
		slot->posting = queue->postings;
		if (slot->new_settings) {
			chipctl_free(slot->picture_settings);
			slot->picture_settings = slot->new_settings;
			slot->new_settings = NULL;
		}
		if (i + 1 == count || queue != slots[i + 1]->queue)
			pthread_mutex_unlock(&queue->lock);
	}
}

bool slot_collect(struct slot *slot, struct chipctl_device *device, struct report *report,
		  uint64_t *busy)
{
	pthread_mutex_lock(&slot->queue->lock);

	const bool has_report = slot->has_report;

	if (has_report) {
		report_copy(report, &slot->report);
		*busy = slot->busy;
	}
	if (slot->found_settings)
		chipctl_take_remembered(device, slot->found_settings);
	chipctl_free(slot->found_settings);
	slot->found_settings = NULL;
	slot->has_report = false;
	slot->report.flags = 0;
	slot->busy = 0;
	pthread_mutex_unlock(&slot->queue->lock);
	return has_report;
}
