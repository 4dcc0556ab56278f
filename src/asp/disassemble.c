#include <assert.h>
#include <stdio.h>

#include "asp/asp.h"
#include "asp/table.h"
#include "util/number.h"
#include "util/text.h"

#define LABEL_FORMAT "L%02X"
#define SHORT_UNIT_US 500
#define LONG_UNIT_US 16000

struct decoded {
	const struct asp_instruction *instruction;
	unsigned values[ASP_MAX_OPERANDS];
	char operands[ASP_MAX_OPERANDS][8];
};

/* The first operand that names something which the chip does not have, or NULL. */
static const struct asp_field *bad_field(const struct asp_instruction *instruction, uint16_t word)
{
	for (const struct asp_field *const *field = instruction->fields; *field; field++)
		if (!asp_field_takes(*field, asp_field_value(*field, word)))
			return *field;
	return NULL;
}

bool asp_is_instruction(uint16_t word)
{
	const struct asp_instruction *instruction = asp_find_opcode(word);

	return instruction && !bad_field(instruction, word);
}

static bool jumps_to(uint16_t word, size_t address)
{
	const struct asp_instruction *instruction = asp_find_opcode(word);
	const struct asp_field *field = instruction ? instruction->fields[0] : NULL;

	return field && field->kind == ASP_TARGET && asp_field_value(field, word) == address;
}

/* Addresses below `labelled` have labels. */
static void decode_operands(struct decoded *decoded, uint16_t word, size_t labelled)
{
	for (size_t i = 0; decoded->instruction->fields[i]; i++) {
		const struct asp_field *field = decoded->instruction->fields[i];
		const unsigned value = asp_field_value(field, word);
		const char *name = asp_name_of(field->kind, value);
		char *text = decoded->operands[i];
		const size_t size = sizeof(decoded->operands[i]);

		decoded->values[i] = value;
		if (name)
			text_copy(text, size, name);
		else if (field->kind == ASP_TARGET)
			text_append(text, size, value < labelled ? LABEL_FORMAT : "0x%02x", value);
		else
			text_append(text, size, "%u", value);
	}
}

/* Pre is the first operand of each instruction that has a time. */
static void append_time(char *text, size_t size, const struct decoded *decoded, unsigned units)
{
	const uint64_t unit = decoded->values[0] ? LONG_UNIT_US : SHORT_UNIT_US;
	char time[32];

	format_quantity(time, sizeof(time), units * unit, 1000, " ms");
	text_append(text, size, "%s", time);
}

static void append_step_time(char *text, size_t size, const struct decoded *decoded)
{
	if (decoded->instruction->fields[2]->kind == ASP_REGISTER) {
		text_append(text, size, "(%s + 1) x ", decoded->operands[2]);
		append_time(text, size, decoded, 1);
	} else {
		append_time(text, size, decoded, decoded->values[2] + 1);
	}
}

static void append_remark(char *text, size_t size, const struct decoded *decoded)
{
	for (const char *at = decoded->instruction->remark; *at; at++) {
		if (*at != '$') {
			text_append(text, size, "%c", *at);
			continue;
		}
		at++;
		if (*at == 'w')
			append_time(text, size, decoded, decoded->values[1]);
		else if (*at == 's')
			append_step_time(text, size, decoded);
		else
			text_append(text, size, "%s", decoded->operands[*at - '0']);
	}
}

static void append_instruction(char *text, size_t size, const struct decoded *decoded)
{
	text_append(text, size, "%s", decoded->instruction->mnemonic);
	for (size_t i = 0; decoded->instruction->fields[i]; i++)
		text_append(text, size, "%s %s", i ? "," : "", decoded->operands[i]);
}

static void translate(uint16_t word, size_t labelled, struct asp_line *line)
{
	struct decoded decoded = {.instruction = asp_find_opcode(word)};
	const size_t size = sizeof(line->remark);

	*line = (struct asp_line){0};
	snprintf(line->instruction, sizeof(line->instruction), ".word 0x%04x", word);
	if (!decoded.instruction) {
		text_copy(line->remark, size, "no instruction");
		return;
	}

	const struct asp_field *bad = bad_field(decoded.instruction, word);

	decode_operands(&decoded, word, labelled);
	if (bad) {
		append_instruction(line->remark, size, &decoded);
		text_append(line->remark, size, ", but there is no such %s",
			    bad->kind == ASP_CHANNEL ? "channel" : "data register");
	} else if (word & decoded.instruction->dont_care) {
		append_instruction(line->remark, size, &decoded);
		text_append(line->remark, size, ", with don't-care bits set");
	} else {
		line->instruction[0] = '\0';
		append_instruction(line->instruction, sizeof(line->instruction), &decoded);
		append_remark(line->remark, size, &decoded);
	}
}

void asp_disassemble(const uint16_t *words, size_t count, size_t address, struct asp_line *line)
{
	assert(address < count);
	translate(words[address], count, line);
	for (size_t i = 0; i < count && !line->label[0]; i++)
		if (jumps_to(words[i], address))
			text_append(line->label, sizeof(line->label), LABEL_FORMAT,
				    (unsigned)address);
	for (size_t target = count; target < ASP_MAX_WORDS; target++)
		if (jumps_to(words[address], target))
			text_append(line->remark, sizeof(line->remark), ", beyond the program");
}
