#include "fuzz/check.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/text.h"

/* libFuzzer closes standard error, to silence the parsers. */
static int report_fd = STDERR_FILENO;
static char runtime_folder[PATH_MAX];

static void remove_runtime_folder(void)
{
	rmdir(runtime_folder);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer's prototype */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	const char *parent = getenv("TMPDIR");

	(void)argc;
	(void)argv;
	report_fd = dup(STDERR_FILENO);
	snprintf(runtime_folder, sizeof(runtime_folder), "%s/chipctl-fuzz-XXXXXX",
		 parent ? parent : "/tmp");
	require(mkdtemp(runtime_folder));
	require(setenv("CHIPCTL_RUNTIME_DIR", runtime_folder, 1) == 0);
	return atexit(remove_runtime_folder);
}

void check_failed(const char *what, const char *file, int line)
{
	dprintf(report_fd, "%s:%d: does not hold: %s\n", file, line, what);
	abort();
}

void require_same_text(const char *a, const char *b)
{
	if (strcmp(a, b) != 0)
		dprintf(report_fd, "one:   %s\nother: %s\n", a, b);
	require(strcmp(a, b) == 0);
}

void require_message(const char *text)
{
	char *clean = strdup(text);

	require(clean && *clean);
	text_sanitize(clean);
	require_same_text(text, clean);
	free(clean);
}

char *input_as_text(const uint8_t *data, size_t size)
{
	char *text = malloc(size + 1);

	require(text);
	memcpy(text, data, size);
	text[size] = '\0';
	return text;
}
