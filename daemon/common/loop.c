#include "daemon/common/loop.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/log.h"

/* An accuracy of 0 would mean sd-event's default of 250 ms. */
#define TIMER_ACCURACY_US 1

void loop_require(int result)
{
	if (result >= 0)
		return;
	log_line(LOG_ERR, "cannot set up the event loop: %s", strerror(-result));
	exit(EXIT_FAILURE);
}

static void catch_signal(int number, sd_event_signal_handler_t handler, void *context)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, number);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	/* Without a handler, sd-event takes the context for the loop's exit code. */
	loop_require(sd_event_add_signal(SD_EVENT_DEFAULT, NULL, number, handler,
					 handler ? context : NULL));
}

void loop_init(sd_event_signal_handler_t on_stop, sd_event_signal_handler_t on_hang_up,
	       void *context)
{
	sd_event *loop = NULL;

	loop_require(sd_event_default(&loop));
	signal(SIGPIPE, SIG_IGN);
	catch_signal(SIGTERM, on_stop, context);
	catch_signal(SIGINT, on_stop, context);
	if (on_hang_up)
		catch_signal(SIGHUP, on_hang_up, context);
}

int loop_run(struct error *error)
{
	const int result = sd_event_loop(SD_EVENT_DEFAULT);

	if (result < 0)
		return fail(error, EIO, "the event loop has failed: %s", strerror(-result));
	return 0;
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

static int on_readable(sd_event_source *source, int fd, uint32_t events, void *context)
{
	const struct pump *pump = context;
	char discarded[4096];

	(void)source;
	(void)events;
	if (read(fd, discarded, sizeof(discarded)) > 0)
		pump->run(pump->context);
	return 0;
}

void pump_init(struct pump *pump, void (*run)(void *context), void *context)
{
	*pump = (struct pump){.run = run, .context = context, .due = NEVER};
	loop_require(sd_event_add_time(SD_EVENT_DEFAULT, &pump->timer, CLOCK_MONOTONIC, NEVER,
				       TIMER_ACCURACY_US, on_timer, pump));
}

int pump_listen(struct pump *pump, int fd)
{
	loop_require(fd < 0 ? -errno : 0);
	loop_require(sd_event_add_io(SD_EVENT_DEFAULT, NULL, fd, EPOLLIN, on_readable, pump));
	return fd;
}

void pump_set_due(struct pump *pump, uint64_t due)
{
	if (due == pump->due)
		return;
	pump->due = due;
	sd_event_source_set_time(pump->timer, due);
	sd_event_source_set_enabled(pump->timer, due == NEVER ? SD_EVENT_OFF : SD_EVENT_ONESHOT);
}

void pump_retry(struct pump *pump, struct retry *retry, const char *why, uint64_t first,
		uint64_t longest)
{
	if (strcmp(retry->last.text, why) != 0)
		log_line(LOG_WARNING, "%s (trying again)", why);
	error_set(&retry->last, "%s", why);
	retry->pause = retry->pause ? earlier(2 * retry->pause, longest) : first;
	pump_set_due(pump, clock_now() + retry->pause);
}
