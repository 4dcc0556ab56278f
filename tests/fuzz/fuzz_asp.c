/* A file for `ledctl asp`: source, hex words or binary. What is read survives disassembly. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "asp/asp.h"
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

static void require_round_trip(const uint16_t *words, size_t count)
{
	char source[MAX_COMPARED * 128];
	struct asp_program again = {.file = "again"};
	size_t used = 0;
	struct asp_line line;

	for (size_t i = 0; i < count; i++) {
		asp_disassemble(words, count, i, &line);
		used += (size_t)snprintf(source + used, sizeof(source) - used, "%s%s %s ; %s\n",
					 line.label, line.label[0] ? ":" : "", line.instruction,
					 line.remark);
	}
	asp_assemble(source, &again);
	require_same_text(again.faults.listed ? again.faults.list[0].text : "", "");
	require(again.count == count && memcmp(words, again.words, count * sizeof(*words)) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct asp_program program = {.file = "input"};
	struct error error;
	const int result = asp_read_file(as_file(data, size), true, &program, &error);

	require(result == 0 || result == -EINVAL);
	for (size_t i = 0; i < program.faults.listed; i++)
		require(program.faults.list[i].line > 0 && *program.faults.list[i].text);
	if (result < 0 && !program.faults.count)
		require_message(error.text);
	if (result == 0) {
		require(program.count > 0 && program.count <= ASP_MAX_WORDS);
		require_round_trip(program.words,
				   program.count < MAX_COMPARED ? program.count : MAX_COMPARED);
	}
	diagnostics_free(&program.faults);
	return 0;
}
