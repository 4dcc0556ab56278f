#include <assert.h>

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
	const struct asp_field *bad; /* an operand that names what the chip does not have */
};

/* Addresses below `labelled` have labels. */
static struct decoded decode(uint16_t word, size_t labelled)
{
	struct decoded decoded = {.instruction = asp_find_opcode(word)};

	for (size_t i = 0; decoded.instruction && decoded.instruction->fields[i]; i++) {
		const struct asp_field *field = decoded.instruction->fields[i];
		const unsigned value = asp_field_value(field, word);
		const char *name = asp_name_of(field->kind, value);
		char *text = decoded.operands[i];
		const size_t size = sizeof(decoded.operands[i]);

		decoded.values[i] = value;
		if (!asp_field_takes(field, value))
			decoded.bad = field;
		if (name)
			text_copy(text, size, name);
		else if (field->kind == ASP_TARGET)
			text_append(text, size, value < labelled ? LABEL_FORMAT : "0x%02x", value);
		else
			text_append(text, size, "%u", value);
	}
	return decoded;
}

bool asp_is_instruction(uint16_t word)
{
	const struct decoded decoded = decode(word, 0);

	return decoded.instruction && !decoded.bad;
}

/* Returns the address that the word jumps to, or -1. */
static int target_of(uint16_t word)
{
	const struct asp_instruction *instruction = asp_find_opcode(word);
	const struct asp_field *field = instruction ? instruction->fields[0] : NULL;

	return field && field->kind == ASP_TARGET ? (int)asp_field_value(field, word) : -1;
}

/* Pre is the first operand of each instruction that has a time. */
static void append_time(char *text, size_t size, const struct decoded *decoded, unsigned units)
{
	const uint64_t unit = decoded->values[0] ? LONG_UNIT_US : SHORT_UNIT_US;

	text_append(text, size, "%s", quantity_of(units * unit, 1000, " ms").text);
}

static void append_remark(char *text, size_t size, const struct decoded *decoded)
{
	for (const char *at = decoded->instruction->remark; *at; at++) {
		if (*at != '$') {
			text_append(text, size, "%c", *at);
			continue;
		}
		at++;
		if (*at == 'u')
			append_time(text, size, decoded, 1);
		else if (*at == 'w')
			append_time(text, size, decoded, decoded->values[1]);
		else if (*at == 's')
			append_time(text, size, decoded, decoded->values[2] + 1);
		else
			text_append(text, size, "%s", decoded->operands[*at - '0']);
	}
}

static void translate(uint16_t word, size_t labelled, struct asp_line *line)
{
	const struct decoded decoded = decode(word, labelled);
	const size_t size = sizeof(line->remark);
	char statement[sizeof(line->instruction)];

	snprintf(line->instruction, sizeof(line->instruction), ".word 0x%04x", word);
	if (!decoded.instruction) {
		text_copy(line->remark, size, "no instruction");
		return;
	}
	text_copy(statement, sizeof(statement), decoded.instruction->mnemonic);
	for (size_t i = 0; decoded.instruction->fields[i]; i++)
		text_append(statement, sizeof(statement), "%s %s", i ? "," : "",
			    decoded.operands[i]);
	if (decoded.bad) {
		text_append(line->remark, size, "%s, but there is no such %s", statement,
			    asp_kinds[decoded.bad->kind].noun);
	} else if (word & decoded.instruction->dont_care) {
		text_append(line->remark, size, "%s, with don't-care bits set", statement);
	} else {
		text_copy(line->instruction, sizeof(line->instruction), statement);
		append_remark(line->remark, size, &decoded);
	}
}

void asp_disassemble(const uint16_t *words, size_t count, size_t address, struct asp_line *line)
{
	assert(address < count);
	*line = (struct asp_line){0};
	translate(words[address], count, line);
	for (size_t i = 0; i < count; i++)
		if (target_of(words[i]) == (int)address)
			snprintf(line->label, sizeof(line->label), LABEL_FORMAT, (uint8_t)address);
	if (target_of(words[address]) >= (int)count)
		text_append(line->remark, sizeof(line->remark), ", beyond the program");
}
