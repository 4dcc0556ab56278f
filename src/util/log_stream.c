#include "util/log_stream.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "util/nonblocking.h"
#include "util/text.h"

/* Less than PIPE_BUF, so a pipe takes all of a line or nothing. */
#define LINE_SIZE 1100

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static char rest[LINE_SIZE]; /* of a line that a terminal or a socket has taken in part */
static unsigned long lost;
static bool is_full; /* the last write failed for a reason that can pass */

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

/* Returns whether the way is clear for a new line. */
static bool put_arrears(const char *prefix)
{
	char line[LINE_SIZE];

	if (rest[0])
		put(rest);
	if (lost && !rest[0]) {
		snprintf(line, sizeof(line), "%slost %lu line%s of this log, which was full\n",
			 prefix, lost, lost == 1 ? "" : "s");
		if (put(line))
			lost = 0;
	}
	return !lost && !rest[0];
}

void log_stream_line(const char *prefix, const char *format, ...)
{
	char text[LINE_SIZE];
	char line[LINE_SIZE] = "";
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	text_append(line, sizeof(line) - 1, "%s%s", prefix, text);
	text_sanitize(line);
	text_append(line, sizeof(line), "\n");

	pthread_mutex_lock(&mutex);
	if (!put_arrears(prefix) || !put(line))
		lost++;
	pthread_mutex_unlock(&mutex);
}

bool log_stream_is_behind(void)
{
	pthread_mutex_lock(&mutex);

	const bool behind = is_full && (lost || rest[0]);

	pthread_mutex_unlock(&mutex);
	return behind;
}

void log_stream_catch_up(const char *prefix)
{
	pthread_mutex_lock(&mutex);
	put_arrears(prefix);
	pthread_mutex_unlock(&mutex);
}
