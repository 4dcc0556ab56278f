/* A file for `ledctl asp`: source, hex words or binary. What is read survives disassembly. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/chip/asp_file.h"
#include "fuzz/check.h"

/* Long binaries are cheap for the fuzzer to make, and slow to assemble again. */
#define MAX_COMPARED 12

static const char *as_file(const uint8_t *data, size_t size)
{
	static int fd = -1;
	static char path[32];

	if (fd < 0) {
		fd = memfd_create("program", MFD_CLOEXEC);
		snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	}
	require(pwrite(fd, data, size, 0) == (ssize_t)size && ftruncate(fd, (off_t)size) == 0);
	return path;
}

static void reject_fault(void *context, unsigned line, const char *message)
{
	(void)context;
	(void)line;
	require_same_text(message, "");
}

static void require_round_trip(const uint16_t *words, size_t count)
{
	char source[MAX_COMPARED * 128];
	const struct asp_reporter reporter = {reject_fault, NULL};
	uint16_t again[ASP_MAX_WORDS];
	size_t count_again = 0;
	size_t used = 0;
	struct asp_line line;

	for (size_t i = 0; i < count; i++) {
		asp_disassemble(words, count, i, &line);
		used += (size_t)snprintf(source + used, sizeof(source) - used, "%s%s %s ; %s\n",
					 line.label, line.label[0] ? ":" : "", line.instruction,
					 line.remark);
	}
	require(asp_assemble(source, again, &count_again, &reporter) == 0);
	require(count_again == count && memcmp(words, again, count * sizeof(*words)) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct app app = {0};
	uint16_t words[ASP_MAX_WORDS];
	size_t count = 0;
	const int result = asp_load(&app, as_file(data, size), true, words, &count);

	require(result == 0 || result == -EINVAL);
	if (app.error.text[0])
		require_message(app.error.text);
	if (result == 0) {
		require(count > 0 && count <= ASP_MAX_WORDS);
		require_round_trip(words, count < MAX_COMPARED ? count : MAX_COMPARED);
	}
	return 0;
}
