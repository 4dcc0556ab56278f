/*
 * A held scene may last for hours, so it lends its chips to any command that waits for one, and
 * returns over whatever that has left.
 */
#include "cli/common/signals.h"
#include "cli/standalone/standalone.h"

/* Nothing announces that a lock is wanted, or free again. */
#define POLL_INTERVAL (50 * MILLISECOND)
#define LAST_LOCK_WAIT_MS 2000

static bool is_any_wanted(const struct config *config)
{
	for (size_t i = 0; i < config->device_count; i++)
		if (chipctl_is_wanted(config->devices[i].handle))
			return true;
	return false;
}

/* Leaves the light as it is, and forgets all that another program could make untrue. */
static void let_go(struct standalone *self)
{
	struct outputs *outputs = &self->show->outputs;

	dispatcher_detach_all(&self->server.dispatcher);
	for (size_t i = 0; i < outputs->config->device_count; i++) {
		chipctl_keep_flags(handle_of(self->show, i), outputs_take_flags(outputs, i));
		chipctl_lend(handle_of(self->show, i));
		outputs_forget(outputs, i);
		self->borrowed[i] = 0;
	}
}

static void lend(struct standalone *self)
{
	const struct outputs *outputs = &self->show->outputs;

	self->loan = (struct loan){.is_out = true, .retry_at = clock_now() + POLL_INTERVAL};
	for (size_t i = 0; i < outputs->config->device_count; i++) {
		self->loan.was_driven[i] = !outputs_at(outputs, i)->idle;
		self->loan.was_locked[i] =
			self->loan.was_driven[i] || chipctl_is_open(handle_of(self->show, i));
	}
	let_go(self);
}

static int take_again(struct standalone *self, unsigned wait_ms)
{
	for (size_t i = 0; i < self->show->config->device_count; i++) {
		struct chipctl_device *handle = handle_of(self->show, i);

		chipctl_set_lock_wait(handle, wait_ms);
		if (self->loan.was_locked[i] && standalone_open(self->app, handle) == -EBUSY)
			return -EBUSY;
	}
	return standalone_take(self, self->loan.was_driven);
}

/* Others lend only to one who waits, so a `wait_ms` of 0 keeps two scenes from taking turns. */
static int take_back(struct standalone *self, unsigned wait_ms)
{
	const int result = take_again(self, wait_ms);

	self->loan.is_out = result < 0;
	if (result < 0)
		let_go(self);
	return result;
}

static int try_to_return(struct standalone *self)
{
	if (clock_now() < self->loan.retry_at)
		return 0;

	const int result = take_back(self, 0);

	if (result < 0) {
		self->loan.retry_at =
			clock_now() +
			(result == -EBUSY ? POLL_INTERVAL : self->show->config->health_interval);
		return result == -EBUSY ? 0 : result;
	}
	/* What the chips can run depends on what the borrower has left on them. */
	self->show->stack.changes++;
	show_tick(self->show, clock_now());
	return standalone_advance(self);
}

int standalone_keep_holding(struct app *app, uint64_t until, int fd, bool *is_readable)
{
	struct standalone *self = app->standalone;

	if (self->loan.is_out) {
		*is_readable = signals_wait(earlier(until, self->loan.retry_at), fd);
		return try_to_return(self);
	}
	*is_readable = standalone_wait(self, earlier(until, clock_now() + POLL_INTERVAL), fd);

	const int result = standalone_advance(self);

	/* A held frame is not lent, since the user is being asked what it lights. */
	if (!self->session.layer && is_any_wanted(self->show->config))
		lend(self);
	return result;
}

int standalone_end_hold(struct app *app)
{
	struct standalone *self = app->standalone;
	const int result = self->loan.is_out ? take_back(self, LAST_LOCK_WAIT_MS) : 0;

	return app_finish(app, result, standalone_restore);
}
