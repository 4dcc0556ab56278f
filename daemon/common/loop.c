#include "daemon/common/loop.h"

#include <signal.h>
#include <sys/eventfd.h>

#include "util/clock.h"

/* An accuracy of 0 would mean sd-event's default of 250 ms. */
#define TIMER_ACCURACY_US 1

int loop_new(sd_event **loop, sd_event_signal_handler_t on_stop,
	     sd_event_signal_handler_t on_hang_up, void *context)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGPIPE);
	if (on_hang_up)
		sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);

	/* Without a handler, sd-event takes the context for the loop's exit code. */
	void *const stop_context = on_stop ? context : NULL;
	int result = sd_event_new(loop);

	if (result < 0)
		return result;
	result = sd_event_add_signal(*loop, NULL, SIGTERM, on_stop, stop_context);
	if (result < 0)
		return result;
	result = sd_event_add_signal(*loop, NULL, SIGINT, on_stop, stop_context);
	if (result < 0 || !on_hang_up)
		return result;
	return sd_event_add_signal(*loop, NULL, SIGHUP, on_hang_up, context);
}

static int on_timer(sd_event_source *source, uint64_t time, void *context)
{
	struct pump *pump = context;

	(void)source;
	(void)time;
	pump->due = NEVER;
	pump->run(pump->context);
	return 0;
}

static int on_event_fd(sd_event_source *source, int fd, uint32_t events, void *context)
{
	const struct pump *pump = context;
	eventfd_t count = 0;

	(void)source;
	(void)events;
	eventfd_read(fd, &count);
	pump->run(pump->context);
	return 0;
}

int pump_attach(struct pump *pump, sd_event *loop, int event_fd)
{
	const int result = sd_event_add_time(loop, &pump->timer, CLOCK_MONOTONIC, NEVER,
					     TIMER_ACCURACY_US, on_timer, pump);

	pump->due = NEVER;
	if (result < 0 || event_fd < 0)
		return result;
	return sd_event_add_io(loop, NULL, event_fd, EPOLLIN, on_event_fd, pump);
}

void pump_set_due(struct pump *pump, uint64_t due)
{
	if (due == pump->due)
		return;
	pump->due = due;
	sd_event_source_set_time(pump->timer, due);
	sd_event_source_set_enabled(pump->timer, due == NEVER ? SD_EVENT_OFF : SD_EVENT_ONESHOT);
}
