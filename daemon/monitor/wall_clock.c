#include "daemon/monitor/wall_clock.h"

#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "util/clock.h"

/* The timer is there to be cancelled. The kernel does that for a resume as for a new time. */
static void arm(struct wall_clock *clock, int fd)
{
	const struct itimerspec never = {.it_value.tv_sec = sizeof(time_t) > 4 ? (time_t)INT64_MAX
									       : INT32_MAX};

	timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, NULL);
	/* Only now, so that no jump falls in between. */
	clock->offset = clock_wall_offset();
}

static int on_set(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct wall_clock *clock = context;

	(void)source;
	(void)events;
	arm(clock, fd);
	clock->on_jump(clock->context);
	return 0;
}

static int on_etc(sd_event_source *source, const struct inotify_event *event, void *context)
{
	const struct wall_clock *clock = context;

	(void)source;
	if (!event->len || strcmp(event->name, "localtime") == 0)
		clock->on_jump(clock->context);
	return 0;
}

int wall_clock_watch(struct wall_clock *clock)
{
	if (clock->timer)
		return 0;

	const int fd = timerfd_create(CLOCK_REALTIME, TFD_CLOEXEC | TFD_NONBLOCK);
	const int result =
		sd_event_add_io(SD_EVENT_DEFAULT, &clock->timer, fd, EPOLLIN, on_set, clock);

	arm(clock, fd);
	if (result < 0) {
		close(fd);
		return result;
	}
	/* After a jump, no reading may be taken by the old offset. */
	sd_event_source_set_priority(clock->timer, SD_EVENT_PRIORITY_IMPORTANT - 1);
	return sd_event_add_inotify(SD_EVENT_DEFAULT, NULL, "/etc",
				    IN_CREATE | IN_MOVED_TO | IN_CLOSE_WRITE | IN_DELETE, on_etc,
				    clock);
}
