/* Assembles text for a test, and keeps what was reported. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "asp/asp.h"
#include "util/text.h"

/* cmocka has a macro of this name too. */
#undef fail
#include <cmocka.h>

struct program {
	bool is_faulty;
	uint16_t words[ASP_MAX_WORDS];
	size_t count;
	size_t diagnostic_count;
	char diagnostics[2048]; /* each as "line: message\n" */
};

static inline struct program read_with(void (*reader)(const char *, struct asp_program *),
				       const char *text)
{
	struct program program = {0};
	struct asp_program read = {.file = ""};

	reader(text, &read);
	program.is_faulty = read.faults.count > 0;
	program.diagnostic_count = read.faults.count;
	for (size_t i = 0; i < read.faults.listed; i++)
		text_append(program.diagnostics, sizeof(program.diagnostics), "%u: %s\n",
			    read.faults.list[i].line, read.faults.list[i].text);
	diagnostics_free(&read.faults);
	program.count = read.count;
	memcpy(program.words, read.words, sizeof(read.words));
	return program;
}

static inline struct program try_assemble(const char *text)
{
	return read_with(asp_assemble, text);
}

static inline struct program assemble(const char *text)
{
	const struct program program = try_assemble(text);

	assert_string_equal(program.diagnostics, "");
	assert_false(program.is_faulty);
	return program;
}

static inline void require_hex(const char *text, struct asp_program *program)
{
	assert_true(asp_read_hex(text, program));
}

static inline struct program read_words(const char *text)
{
	return read_with(require_hex, text);
}

#define assert_words(text, ...)                                                                    \
	do {                                                                                       \
		const uint16_t wanted[] = {__VA_ARGS__};                                           \
		const struct program got = assemble(text);                                         \
                                                                                                   \
		assert_int_equal(got.count, ARRAY_SIZE(wanted));                                   \
		assert_memory_equal(got.words, wanted, sizeof(wanted));                            \
	} while (0)
