#include "cli/common/signals.h"

#include <assert.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "util/clock.h"

#define MAX_POLLED 3

static int signal_fd = -1;
static int caught;

int signals_catch_list(const int *list, struct error *error)
{
	sigset_t signals;

	sigemptyset(&signals);
	for (; *list; list++)
		sigaddset(&signals, *list);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal_fd = signalfd(signal_fd, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
	return signal_fd < 0 ? fail(error, EIO, "cannot catch signals: %s", strerror(errno)) : 0;
}

int signals_catch(struct error *error)
{
	struct sigaction hangup;
	/* Under nohup, a logout must not end the pattern. SIGPIPE is for `identify | head`. */
	const bool hangs_up = sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN;
	const int list[] = {SIGINT, SIGTERM, SIGPIPE, hangs_up ? SIGHUP : 0, 0};

	return signals_catch_list(list, error);
}

int signals_poll(uint64_t until, struct pollfd *waited, size_t count)
{
	const struct timespec left = clock_timespec(until - earlier(until, clock_now()));
	struct pollfd all[1 + MAX_POLLED] = {{signal_fd, POLLIN, 0}};
	struct signalfd_siginfo info;

	assert(count <= MAX_POLLED);
	memcpy(all + 1, waited, count * sizeof(*waited));
	ppoll(all, 1 + count, until == NEVER ? NULL : &left, NULL);
	memcpy(waited, all + 1, count * sizeof(*waited));
	if (!all[0].revents || read(signal_fd, &info, sizeof(info)) != sizeof(info))
		return 0;
	if (info.ssi_signo != SIGUSR1)
		caught = (int)info.ssi_signo;
	return (int)info.ssi_signo;
}

bool signals_wait(uint64_t until, int fd)
{
	struct pollfd waited = {fd, POLLIN, 0};

	signals_poll(until, &waited, 1);
	return waited.revents != 0;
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
