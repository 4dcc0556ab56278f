/* Programs for the AW9120's sequencer, as text and as words. See chipctl-asp(7). */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ASP_MAX_WORDS 256

/* Receives each mistake in a text. Lines count from 1, and do not come in order. */
struct asp_reporter {
	void (*report)(void *context, unsigned line, const char *message);
	void *context;
};

/*
 * asp_assemble() reads source, and asp_read_hex() hex words or a C array, from UTF-8 with '\n'
 * line ends. They return 0, -ENOMEM, or -EINVAL after reporting every mistake. A text without any
 * word is valid.
 */
int asp_assemble(const char *text, uint16_t words[ASP_MAX_WORDS], size_t *count,
		 const struct asp_reporter *reporter);
int asp_read_hex(const char *text, uint16_t words[ASP_MAX_WORDS], size_t *count,
		 const struct asp_reporter *reporter);

enum asp_form {
	ASP_BINARY,
	ASP_HEX,
	ASP_SOURCE,
	ASP_DAMAGED_TEXT,
};

/* Tells which form a file has. `text` is its bytes decoded as text, or NULL if they cannot be. */
enum asp_form asp_form_of(const uint8_t *bytes, size_t length, const char *text);

struct asp_line {
	char label[8]; /* "" unless a jump leads here */
	char instruction[32];
	char remark[80];
};

void asp_disassemble(const uint16_t *words, size_t count, size_t address, struct asp_line *line);
/* False if the word has no opcode, or names a channel or data register that does not exist. */
bool asp_is_instruction(uint16_t word);
