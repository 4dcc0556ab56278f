/* The instruction set, for the assembler and the disassembler alike. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define ASP_MAX_OPERANDS 3

enum asp_kind {
	ASP_NUMBER,
	ASP_BYTE, /* a number for a register */
	ASP_TARGET,
	ASP_REGISTER,
	ASP_DATA_REGISTER,
	ASP_CHANNEL,
	ASP_DIRECTION,
	ASP_KIND_COUNT,
};

struct asp_kind_info {
	const char *noun;
	const char *choice;    /* the built-in names, in words; NULL if all that fits will do */
	const char *names[32]; /* by their values */
};

struct asp_field {
	const char *name;
	enum asp_kind kind;
	uint8_t shift;
	uint8_t width;
};

enum asp_short_form {
	ASP_NO_SHORT_FORM,
	ASP_FIRST_TWICE, /* the first operand stands for the second too */
	ASP_ALL_ZERO,
};

struct asp_instruction {
	const char *mnemonic;
	uint16_t opcode;
	uint16_t dont_care;
	enum asp_short_form short_form;
	const struct asp_field *fields[ASP_MAX_OPERANDS + 1]; /* ends with NULL */
	/* $0 to $2 are the operands, $u is the unit of time, $w a wait and $s a step. */
	const char *remark;
};

extern const struct asp_instruction asp_instructions[]; /* ends with a NULL mnemonic */
extern const struct asp_kind_info asp_kinds[ASP_KIND_COUNT];

/* Each look-up in the tables returns NULL if it finds nothing. */
const struct asp_instruction *asp_find_mnemonic(const char *mnemonic);
const struct asp_instruction *asp_find_opcode(uint16_t word);
const char *asp_name_of(enum asp_kind kind, uint32_t value);

/* Returns whether the value fits the field, and names something that the chip has. */
bool asp_field_takes(const struct asp_field *field, uint32_t value);

static inline unsigned asp_field_max(const struct asp_field *field)
{
	return (1U << field->width) - 1;
}

static inline unsigned asp_field_value(const struct asp_field *field, uint16_t word)
{
	return (unsigned)word >> field->shift & asp_field_max(field);
}
