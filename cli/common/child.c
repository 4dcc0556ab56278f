#include "cli/common/child.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#define STATUS_CANNOT_RUN 126
#define STATUS_NOT_FOUND 127
#define STATUS_OF_SIGNALS 128

int child_prepare(struct child *child, struct error *error)
{
	static const int kept[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
				   SIGUSR1, SIGUSR2, SIGALRM, SIGCHLD};
	sigset_t signals;

	sigemptyset(&child->received);
	sigemptyset(&signals);
	for (size_t i = 0; i < ARRAY_SIZE(kept); i++)
		sigaddset(&signals, kept[i]);
	child->fd = signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
	if (child->fd < 0)
		return fail(error, EIO, "signalfd: %s", strerror(errno));
	/* A warning that nobody reads must not end ledctl before the program. */
	sigaddset(&signals, SIGPIPE);
	sigprocmask(SIG_BLOCK, &signals, &child->old_mask);
	return 0;
}

static bool take_signal(struct child *child, struct signalfd_siginfo *info)
{
	while (read(child->fd, info, sizeof(*info)) == sizeof(*info)) {
		if (info->ssi_signo == SIGCHLD)
			continue;
		sigaddset(&child->received, (int)info->ssi_signo);
		return true;
	}
	return false;
}

static bool is_ignored(int number)
{
	struct sigaction action;

	return sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

static void end_by_signal(struct child *child, int number)
{
	child->has_ended = true;
	child->signal = number;
	child->status = STATUS_OF_SIGNALS + number;
	child->was_interrupted = sigismember(&child->received, number) == 1;
}

static int report_failure(const char *program, int code)
{
	struct error error;

	error_set(&error, "cannot run '%.200s': %s", program,
		  code == ENOENT && !strchr(program, '/') ? "command not found" : strerror(code));
	fprintf(stderr, "ledctl: %s\n", error.text);
	return code == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
}

void child_start(struct child *child)
{
	struct signalfd_siginfo info;

	while (take_signal(child, &info)) {
		if (!is_ignored((int)info.ssi_signo)) {
			end_by_signal(child, (int)info.ssi_signo);
			return;
		}
	}

	/* While SIGCHLD is ignored, the kernel discards the status. */
	void (*const inherited)(int) = signal(SIGCHLD, SIG_DFL);

	child->pid = fork();
	child->has_ended = child->pid < 0;
	if (child->pid < 0)
		child->status = report_failure(child->arguments[0], errno);
	if (child->pid != 0)
		return;
	signal(SIGCHLD, inherited);
	sigprocmask(SIG_SETMASK, &child->old_mask, NULL);
	execvp(child->arguments[0], child->arguments);
	_exit(report_failure(child->arguments[0], errno));
}

/* A terminal signals a whole process group, but tells only a session's leader of a hang-up. */
static bool has_reached(const struct child *child, const struct signalfd_siginfo *info)
{
	if (info->ssi_code != SI_KERNEL || getpgid(child->pid) != getpgrp())
		return false;
	if (info->ssi_signo == SIGHUP)
		return getsid(0) != getpid();
	return info->ssi_signo == SIGINT || info->ssi_signo == SIGQUIT;
}

void child_attend(struct child *child)
{
	struct signalfd_siginfo info;
	int status = 0;

	assert(!child->has_ended);
	while (take_signal(child, &info))
		if (!has_reached(child, &info))
			kill(child->pid, (int)info.ssi_signo);
	if (waitpid(child->pid, &status, WNOHANG) != child->pid)
		return;
	child->has_ended = true;
	/* Ctrl-C may have ended the program since the signals were read. */
	while (take_signal(child, &info))
		continue;
	if (WIFSIGNALED(status))
		end_by_signal(child, WTERMSIG(status));
	else
		child->status = WEXITSTATUS(status);
}
