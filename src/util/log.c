#include "util/log.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/nonblocking.h"
#include "util/text.h"

/* Less than PIPE_BUF, so a pipe takes all of a line or nothing. */
#define LINE_SIZE 1100

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static char rest[LINE_SIZE]; /* of a line that a terminal or a socket has taken in part */
static unsigned long lost;
static bool is_full; /* the last write failed for a reason that can pass */

/* The variable is inherited, by a terminal too, so it counts only if it describes our stderr. */
static bool logs_to_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char ours[48];

	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return false;
	snprintf(ours, sizeof(ours), "%llu:%llu", (unsigned long long)status.st_dev,
		 (unsigned long long)status.st_ino);
	return strcmp(stream, ours) == 0;
}

/* Returns false if nothing of the text was taken. */
static bool put(const char *text)
{
	const ssize_t written = nonblocking_write(STDERR_FILENO, text, strlen(text));

	is_full = written >= 0 || written == -EAGAIN || written == -ENOSPC;
	if (written <= 0)
		return false;
	memmove(rest, text + written, strlen(text + written) + 1);
	return true;
}

static bool put_line(int level, const char *text)
{
	char line[LINE_SIZE];

	/* The journal reads the level from a prefix, and adds our name itself. */
	if (logs_to_journal())
		snprintf(line, sizeof(line), "<%d>%s\n", LOG_PRI(level), text);
	else
		snprintf(line, sizeof(line), "%.32s: %s\n", program_invocation_short_name, text);
	return put(line);
}

/* Ends an unfinished line and reports the lost ones. Returns whether a new line may follow. */
static bool put_backlog(void)
{
	char text[80];

	if (rest[0])
		put(rest);
	if (lost && !rest[0]) {
		snprintf(text, sizeof(text), "lost %lu line%s of this log, which was full", lost,
			 plural(lost));
		if (put_line(LOG_WARNING, text))
			lost = 0;
	}
	return !lost && !rest[0];
}

void log_line(int level, const char *format, ...)
{
	char text[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	text_sanitize(text);

	pthread_mutex_lock(&mutex);
	if (!put_backlog() || !put_line(level, text))
		lost++;
	pthread_mutex_unlock(&mutex);
}

bool log_is_behind(void)
{
	pthread_mutex_lock(&mutex);

	const bool behind = is_full && (lost || rest[0]);

	pthread_mutex_unlock(&mutex);
	return behind;
}

void log_catch_up(void)
{
	pthread_mutex_lock(&mutex);
	put_backlog();
	pthread_mutex_unlock(&mutex);
}
