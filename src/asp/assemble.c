/* Two passes over the text: the first defines the names, the second makes the words. */
#include <stdlib.h>
#include <string.h>

#include "asp/asp.h"
#include "asp/symbols.h"
#include "util/text.h"

enum pass {
	DEFINING,
	ENCODING,
};

struct assembly {
	const struct asp_reporter *reporter;
	enum pass pass;
	struct asp_scanner scanner;
	bool numbered; /* the line has a listing's PC column */
	size_t address;
	uint16_t words[ASP_MAX_WORDS];
	size_t mistakes;
	struct error error;
	struct asp_symbols symbols;
};

/* Both passes read every line, so each mistake belongs to one of them. */
static void report(struct assembly *assembly, enum pass pass)
{
	if (assembly->pass != pass)
		return;
	assembly->mistakes++;
	assembly->reporter->report(assembly->reporter->context, assembly->scanner.line,
				   assembly->error.text);
}

#define complain(assembly, pass, ...)                                                              \
	(error_set(&(assembly)->error, __VA_ARGS__), report(assembly, pass))

static void emit(struct assembly *assembly, uint32_t word)
{
	if (assembly->address < ASP_MAX_WORDS)
		assembly->words[assembly->address] = (uint16_t)word;
	else if (assembly->address == ASP_MAX_WORDS)
		complain(assembly, ENCODING, "the program has more than the chip's %d words",
			 ASP_MAX_WORDS);
	assembly->address++;
}

static void define(struct assembly *assembly, const struct asp_token *name, struct asp_value value)
{
	if (assembly->pass == DEFINING && asp_define(&assembly->symbols, name, value,
						     assembly->scanner.line, &assembly->error) < 0)
		report(assembly, DEFINING);
}

static void read_constant(struct assembly *assembly, const struct asp_token *name)
{
	const struct asp_token token = asp_take(&assembly->scanner);
	const struct asp_token surplus = asp_take(&assembly->scanner);
	struct asp_value value = {0};
	const size_t mistakes = assembly->mistakes;

	if (assembly->pass != DEFINING)
		return;
	if (!token.text[0] || surplus.text[0])
		complain(assembly, DEFINING, "a constant has one value, as in: NAME = 31");
	else if (asp_evaluate(&assembly->symbols, &token, NULL, &value, &assembly->error) < 0)
		report(assembly, DEFINING);
	/* Defined even so, or each use would be another mistake. */
	if (assembly->mistakes != mistakes)
		value = (struct asp_value){.unknown = true};
	if (name->text[0])
		define(assembly, name, value);
}

/* Adds the operand to the word. False if its value is not known. */
static bool encode(struct assembly *assembly, const struct asp_token *token,
		   const struct asp_field *field, uint32_t *word)
{
	struct asp_value value;

	if (assembly->pass != ENCODING)
		return false;
	if (asp_evaluate(&assembly->symbols, token, field, &value, &assembly->error) < 0) {
		report(assembly, ENCODING);
		return false;
	}
	*word |= value.number << field->shift;
	return !value.unknown;
}

static void read_data(struct assembly *assembly)
{
	static const struct asp_field whole = {"a word", ASP_NUMBER, 0, 16};
	struct asp_token token = asp_take(&assembly->scanner);

	if (!token.text[0])
		complain(assembly, ENCODING, ".word needs a value");
	for (; token.text[0]; token = asp_take(&assembly->scanner)) {
		uint32_t word = 0;

		encode(assembly, &token, &whole, &word);
		emit(assembly, word);
	}
}

static bool is_machine_code(const struct asp_token *token, uint16_t *word)
{
	return text_after(token->text, "0x") && asp_parse_word(token->text, word);
}

/* No operand is as large as the smallest opcode that has a short form. */
static bool ends_operands(const struct asp_token *token)
{
	uint16_t word = 0;

	return !token->text[0] || (is_machine_code(token, &word) && word >= 0x2800);
}

static void refuse_operands(struct assembly *assembly, const struct asp_instruction *instruction,
			    const struct asp_token *surplus)
{
	if (surplus)
		error_set(&assembly->error, "'%s' is one operand too many", surplus->text);
	else
		error_set(&assembly->error, "an operand is missing");
	error_append(&assembly->error, "; the form is: %s", instruction->mnemonic);
	for (size_t i = 0; instruction->fields[i]; i++)
		error_append(&assembly->error, "%s %s", i ? "," : "", instruction->fields[i]->name);
	report(assembly, ENCODING);
}

/*
 * A listing goes on with the machine code, which has to agree, and an explanation. Without the
 * code, only a numbered line and a tab tell an explanation from a mistake.
 */
static void read_columns(struct assembly *assembly, const struct asp_instruction *instruction,
			 uint32_t word, bool known)
{
	const struct asp_token token = asp_take(&assembly->scanner);
	const bool explanation = assembly->numbered && token.after_tab && !is_digit(token.text[0]);
	uint16_t listed = 0;

	if (is_machine_code(&token, &listed)) {
		if (known && listed != word)
			complain(assembly, ENCODING,
				 "the machine code beside it is 0x%04x, but it assembles to 0x%04x",
				 listed, (unsigned)word);
	} else if (token.text[0] && !explanation) {
		refuse_operands(assembly, instruction, &token);
	}
}

static uint32_t read_operands(struct assembly *assembly, const struct asp_instruction *instruction)
{
	struct asp_token tokens[ASP_MAX_OPERANDS];
	uint32_t word = instruction->opcode;
	size_t given = 0;
	bool known = true;

	for (; instruction->fields[given]; given++) {
		tokens[given] = asp_peek(&assembly->scanner);
		if (ends_operands(&tokens[given]))
			break;
		asp_take(&assembly->scanner);
	}

	const bool twice = instruction->short_form == ASP_FIRST_TWICE && given == 2;
	const bool all_zero = instruction->short_form == ASP_ALL_ZERO && given == 0;

	if (instruction->fields[given] && !twice && !all_zero) {
		refuse_operands(assembly, instruction, NULL);
		return word;
	}
	for (size_t i = 0; i < given; i++)
		known &= encode(assembly, &tokens[i], instruction->fields[twice && i ? 2 : i],
				&word);
	if (twice)
		word |= asp_field_value(instruction->fields[0], (uint16_t)word)
			<< instruction->fields[1]->shift;
	read_columns(assembly, instruction, word, known);
	return word;
}

static void refuse_mnemonic(struct assembly *assembly, const char *mnemonic)
{
	struct nearest nearest = {.word = mnemonic};
	const struct asp_token next = asp_peek(&assembly->scanner);

	if (assembly->pass != ENCODING)
		return;
	for (const struct asp_instruction *each = asp_instructions; each->mnemonic; each++)
		nearest_consider(&nearest, each->mnemonic);
	nearest_consider(&nearest, ".word");
	nearest_consider(&nearest, ".equ");
	error_set(&assembly->error, "there is no instruction '%s'", mnemonic);
	if (!nearest_suggest(&nearest, &assembly->error) &&
	    (!next.text[0] || asp_find_mnemonic(next.text)))
		error_append(&assembly->error, "; a label ends with ':'");
	report(assembly, ENCODING);
}

static void read_statement(struct assembly *assembly, const struct asp_token *first)
{
	const struct asp_instruction *instruction = asp_find_mnemonic(first->text);

	if (asp_skip(&assembly->scanner, "=") || asp_skip(&assembly->scanner, "equ")) {
		read_constant(assembly, first);
	} else if (same_word(first->text, ".equ")) {
		const struct asp_token name = asp_take(&assembly->scanner);

		read_constant(assembly, &name);
	} else if (same_word(first->text, ".word") || same_word(first->text, "dw")) {
		read_data(assembly);
	} else if (instruction) {
		emit(assembly, read_operands(assembly, instruction));
	} else {
		refuse_mnemonic(assembly, first->text);
		/* A mistyped instruction takes its word, or all later addresses would be off. */
		emit(assembly, 0);
	}
}

/* The datasheet's listing has two texts that no machine code precedes. */
static bool is_heading(struct asp_scanner scanner)
{
	asp_skip(&scanner, "PC");
	return asp_skip(&scanner, "Assemble") && asp_skip(&scanner, "Instruction");
}

static bool explains_label(struct asp_scanner scanner)
{
	return asp_skip(&scanner, "Address") && asp_skip(&scanner, "Label");
}

static void read_pc_column(struct assembly *assembly)
{
	struct asp_scanner ahead = assembly->scanner;
	const struct asp_token token = asp_take(&ahead);
	const struct asp_token next = asp_take(&ahead);
	uint32_t listed = 0;

	assembly->numbered = next.text[0] && !is_digit(next.text[0]) &&
			     !strchr(":=", next.text[0]) && asp_parse_number(token.text, &listed);
	if (!assembly->numbered)
		return;
	asp_take(&assembly->scanner);
	if (listed != assembly->address)
		complain(assembly, ENCODING, "the line is numbered %s, but its address is %zu",
			 token.text, assembly->address);
}

static void read_line(struct assembly *assembly)
{
	if (is_heading(assembly->scanner))
		return;
	read_pc_column(assembly);

	struct asp_token token = asp_take(&assembly->scanner);

	for (; asp_skip(&assembly->scanner, ":"); token = asp_take(&assembly->scanner)) {
		define(assembly, &token,
		       (struct asp_value){.kind = ASP_TARGET,
					  .number = (uint32_t)assembly->address});
		if (explains_label(assembly->scanner))
			return;
	}
	if (token.text[0])
		read_statement(assembly, &token);
}

static void run_pass(struct assembly *assembly, enum pass pass, const char *text)
{
	assembly->pass = pass;
	assembly->scanner = (struct asp_scanner){.next = text};
	assembly->address = 0;
	while (asp_next_line(&assembly->scanner))
		read_line(assembly);
}

int asp_assemble(const char *text, uint16_t words[ASP_MAX_WORDS], size_t *count,
		 const struct asp_reporter *reporter)
{
	struct assembly *assembly = calloc(1, sizeof(*assembly));

	*count = 0;
	if (!assembly)
		return -ENOMEM;
	assembly->reporter = reporter;
	run_pass(assembly, DEFINING, text);
	run_pass(assembly, ENCODING, text);

	const bool is_good = assembly->mistakes == 0;

	*count = is_good ? assembly->address : 0;
	memcpy(words, assembly->words, *count * sizeof(*words));
	free(assembly);
	return is_good ? 0 : -EINVAL;
}
