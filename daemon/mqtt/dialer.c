#include "daemon/mqtt/dialer.h"

#include <assert.h>
#include <errno.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/time.h>
#include <unistd.h>

#define PATIENCE_S 3
/* The default follows `ulimit -s`, and counts against the limit on our memory. */
#define STACK_SIZE (1 << 20)

static void interrupt(int signal)
{
	(void)signal;
}

static void mask_alarm(int how)
{
	sigset_t alarm;

	sigemptyset(&alarm);
	sigaddset(&alarm, SIGALRM);
	pthread_sigmask(how, &alarm, NULL);
}

static void *run(void *context)
{
	const struct itimerval patience = {{PATIENCE_S, 0}, {PATIENCE_S, 0}};
	struct dialer *dialer = context;

	mask_alarm(SIG_UNBLOCK);
	setitimer(ITIMER_REAL, &patience, NULL);
	dialer->dial(dialer->context);
	setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
	eventfd_write(dialer->done_fd, 1);
	return NULL;
}

static int start_thread(struct dialer *dialer)
{
	pthread_attr_t attributes;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);

	const int code = pthread_create(&dialer->thread, &attributes, run, dialer);

	pthread_attr_destroy(&attributes);
	return -code;
}

static void forget(struct dialer *dialer)
{
	dialer->done = sd_event_source_disable_unref(dialer->done);
	close(dialer->done_fd);
}

static int on_thread_end(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct dialer *dialer = context;

	(void)source;
	(void)fd;
	(void)events;
	pthread_join(dialer->thread, NULL);
	forget(dialer);
	dialer->on_done(dialer->context);
	return 0;
}

int dialer_start(struct dialer *dialer, sd_event *loop)
{
	assert(!dialer->done);
	dialer->done_fd = eventfd(0, EFD_CLOEXEC);
	if (dialer->done_fd < 0)
		return -errno;
	sigaction(SIGALRM, &(struct sigaction){.sa_handler = interrupt}, NULL);
	mask_alarm(SIG_BLOCK);

	int result = sd_event_add_io(loop, &dialer->done, dialer->done_fd, EPOLLIN, on_thread_end,
				     dialer);

	if (result >= 0)
		result = start_thread(dialer);
	if (result < 0)
		forget(dialer);
	return result;
}
