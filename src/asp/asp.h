/* Programs for the AW9120's sequencer, as text and as words. See chipctl-asp(7). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "util/diagnostics.h"

#define ASP_MAX_WORDS 256

/*
 * Starts as zeros but for `file`. If there are `faults`, which its owner frees, the words mean
 * nothing.
 */
struct asp_program {
	uint16_t words[ASP_MAX_WORDS];
	size_t count;
	const char *file; /* as the faults name it */
	struct diagnostics faults;
};

/*
 * Reads a file, or "-", in any of its forms. It fails with -EINVAL after adding the faults of a
 * text, or else with a message in `error` about the file as a whole.
 */
int asp_read_file(const char *path, bool accepts_source, struct asp_program *program,
		  struct error *error);
/* Both take UTF-8 with '\n' line ends. */
void asp_assemble(const char *text, struct asp_program *program);
/* Returns false, with nothing read, if the text is not meant as hex words or a C array. */
bool asp_read_hex(const char *text, struct asp_program *program);

struct asp_line {
	char label[8]; /* "" unless a jump leads here */
	char instruction[32];
	char remark[80];
};

void asp_disassemble(const uint16_t *words, size_t count, size_t address, struct asp_line *line);
/* False if the word has no opcode, or names a channel or data register that does not exist. */
bool asp_is_instruction(uint16_t word);
