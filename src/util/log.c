#include "util/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/log_stream.h"

#define PREFIX_SIZE 40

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

/* The journal reads the level from a prefix, and adds our name itself. */
static const char *prefix_for(int level, char prefix[PREFIX_SIZE])
{
	if (logs_to_journal())
		snprintf(prefix, PREFIX_SIZE, "<%d>", LOG_PRI(level));
	else
		snprintf(prefix, PREFIX_SIZE, "%.32s: ", program_invocation_short_name);
	return prefix;
}

void log_line(int level, const char *format, ...)
{
	char prefix[PREFIX_SIZE];
	char text[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	log_stream_line(prefix_for(level, prefix), "%s", text);
}

void log_catch_up(void)
{
	char prefix[PREFIX_SIZE];

	log_stream_catch_up(prefix_for(LOG_WARNING, prefix));
}
