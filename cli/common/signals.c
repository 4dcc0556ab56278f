#include "cli/common/signals.h"

#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "util/clock.h"

static int signal_fd = -1;
static int caught;

int signals_catch_list(const int *list)
{
	sigset_t signals;

	sigemptyset(&signals);
	for (; *list; list++)
		sigaddset(&signals, *list);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal_fd = signalfd(signal_fd, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
	return signal_fd;
}

int signals_catch(struct error *error)
{
	struct sigaction hangup;
	/* Under nohup, a logout must not end the pattern. SIGPIPE is for `identify | head`. */
	const bool hangs_up = sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN;
	const int list[] = {SIGINT, SIGTERM, SIGPIPE, hangs_up ? SIGHUP : 0, 0};

	return signals_catch_list(list) < 0 ? fail(error, EIO, "signalfd: %s", strerror(errno)) : 0;
}

int signals_take(void)
{
	struct signalfd_siginfo info;

	if (read(signal_fd, &info, sizeof(info)) != sizeof(info))
		return 0;
	if (info.ssi_signo != SIGUSR1)
		caught = (int)info.ssi_signo;
	return (int)info.ssi_signo;
}

bool signals_wait_for_two(uint64_t until, int fd, int other, bool *other_is_readable)
{
	struct pollfd waited[] = {{signal_fd, POLLIN, 0}, {fd, POLLIN, 0}, {other, POLLIN, 0}};
	const struct timespec left = clock_timespec(until - earlier(until, clock_now()));

	*other_is_readable = false;
	if (ppoll(waited, ARRAY_SIZE(waited), until == NEVER ? NULL : &left, NULL) <= 0)
		return false;
	if (waited[0].revents)
		signals_take();
	*other_is_readable = waited[2].revents != 0;
	return waited[1].revents != 0;
}

bool signals_wait(uint64_t until, int fd)
{
	bool unused = false;

	return signals_wait_for_two(until, fd, -1, &unused);
}

int signals_caught(void)
{
	return caught;
}

static void raise_unblocked(int number)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, number);
	raise(number);
	sigprocmask(SIG_UNBLOCK, &signals, NULL);
}

void signals_pass_on_interrupt(void)
{
	if (caught == SIGINT)
		raise_unblocked(SIGINT);
}

void signals_end_by(int number)
{
	/* A core file of ours would overwrite the one that matters. */
	prctl(PR_SET_DUMPABLE, 0);
	signal(number, SIG_DFL);
	raise_unblocked(number);
}
