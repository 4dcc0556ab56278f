/* Reads the statements and defines the names, and then works out each statement's operands. */
#include <string.h>

#include "asp/symbols.h"
#include "util/number.h"
#include "util/text.h"

/* No operand is as large as this, the smallest opcode that has a short form. */
#define LEAST_MACHINE_CODE 0x2800

/* What one word is made of. */
struct statement {
	const struct asp_instruction *instruction; /* NULL if it has a fault */
	struct asp_token operands[ASP_MAX_OPERANDS];
	bool repeats_first; /* the first operand stands for the second too */
	bool is_listed;	    /* with its machine code beside it, which is `listed` */
	uint32_t listed;
	unsigned line;
};

struct assembly {
	struct asp_program *program;
	struct asp_scanner scanner;
	struct asp_symbols symbols;
	struct statement statements[ASP_MAX_WORDS];
};

static void report(struct assembly *assembly, const char *message)
{
	asp_fault(assembly->program, assembly->scanner.line, "%s", message);
}

static void add_statement(struct assembly *assembly, struct statement statement)
{
	statement.line = assembly->scanner.line;
	if (assembly->program->count < ASP_MAX_WORDS)
		assembly->statements[assembly->program->count] = statement;
	asp_add_word(assembly->program, statement.line, 0);
}

static void define(struct assembly *assembly, const struct asp_token *name, struct asp_value value)
{
	struct error error;

	if (asp_define(&assembly->symbols, name, value, assembly->scanner.line, &error) < 0)
		report(assembly, error.text);
}

static void read_constant(struct assembly *assembly, struct asp_token name)
{
	const struct asp_token token = asp_take(&assembly->scanner);
	struct asp_value value = {.is_unknown = true};
	struct error error;

	if (!token.text[0] || assembly->scanner.token.text[0])
		report(assembly, "a constant has one value, as in: NAME = 31");
	else if (asp_evaluate(&assembly->symbols, &token, NULL, &value, &error) < 0)
		report(assembly, error.text);
	/* Defined even so, or each use would be another fault. */
	if (name.text[0])
		define(assembly, &name, value);
}

static void read_data(struct assembly *assembly)
{
	static const struct asp_field whole = {"a word", ASP_NUMBER, 0, 16};
	static const struct asp_instruction data = {.fields = {&whole}};
	struct asp_scanner *scanner = &assembly->scanner;

	if (!scanner->token.text[0])
		report(assembly, ".word needs a value");
	while (scanner->token.text[0])
		add_statement(assembly, (struct statement){&data, .operands = {asp_take(scanner)}});
}

static bool parse_machine_code(const char *text, uint32_t *word)
{
	const char *digits = text_after(text, "0x");

	return digits && strlen(digits) == 4 && parse_hex(digits, UINT16_MAX, word);
}

static bool ends_operands(const char *text)
{
	uint32_t word = 0;

	return !*text || (parse_machine_code(text, &word) && word >= LEAST_MACHINE_CODE);
}

/* `surplus` is the operand too many, or NULL if one is missing. */
static void refuse_operands(struct assembly *assembly, const struct asp_instruction *instruction,
			    const char *surplus)
{
	struct error error = {"an operand is missing"};

	if (surplus)
		error_set(&error, "'%s' is one operand too many", surplus);
	error_append(&error, "; the form is: %s", instruction->mnemonic);
	for (size_t i = 0; instruction->fields[i]; i++)
		error_append(&error, "%s %s", i ? "," : "", instruction->fields[i]->name);
	report(assembly, error.text);
}

static struct statement read_operands(struct assembly *assembly,
				      const struct asp_instruction *instruction, bool is_numbered)
{
	const struct asp_token *next = &assembly->scanner.token;
	struct statement statement = {.instruction = instruction};
	size_t given = 0;

	while (instruction->fields[given] && !ends_operands(next->text))
		statement.operands[given++] = asp_take(&assembly->scanner);
	if (instruction->short_form == ASP_FIRST_TWICE && given == 2) {
		statement.repeats_first = true;
		statement.operands[2] = statement.operands[1];
		statement.operands[1].text[0] = '\0';
	} else if (instruction->fields[given] &&
		   (instruction->short_form != ASP_ALL_ZERO || given > 0)) {
		refuse_operands(assembly, instruction, NULL);
		return (struct statement){0};
	}

	/*
	 * A listing goes on with the machine code and an explanation. Without the code, only a
	 * numbered line and a tab tell an explanation from a fault.
	 */
	const bool is_explanation = is_numbered && next->is_after_tab && !is_digit(next->text[0]);

	statement.is_listed = parse_machine_code(next->text, &statement.listed);
	if (next->text[0] && !statement.is_listed && !is_explanation)
		refuse_operands(assembly, instruction, next->text);
	return statement;
}

static void refuse_mnemonic(struct assembly *assembly, const char *mnemonic)
{
	struct nearest nearest = {.word = mnemonic};
	const char *next = assembly->scanner.token.text;
	struct error error;

	for (const struct asp_instruction *each = asp_instructions; each->mnemonic; each++)
		nearest_consider(&nearest, each->mnemonic);
	nearest_consider(&nearest, ".word");
	nearest_consider(&nearest, ".equ");
	error_set(&error, "there is no instruction '%s'", mnemonic);
	if (!nearest_suggest(&nearest, &error) && (!*next || asp_find_mnemonic(next)))
		error_append(&error, "; a label ends with ':'");
	report(assembly, error.text);
}

static void read_statement(struct assembly *assembly, struct asp_token first, bool is_numbered)
{
	const struct asp_instruction *instruction = asp_find_mnemonic(first.text);

	if (asp_skip(&assembly->scanner, "=") || asp_skip(&assembly->scanner, "equ")) {
		read_constant(assembly, first);
	} else if (same_word(first.text, ".equ")) {
		read_constant(assembly, asp_take(&assembly->scanner));
	} else if (same_word(first.text, ".word") || same_word(first.text, "dw")) {
		read_data(assembly);
	} else if (instruction) {
		add_statement(assembly, read_operands(assembly, instruction, is_numbered));
	} else {
		refuse_mnemonic(assembly, first.text);
		/* A mistyped instruction takes its word, or all later addresses would be off. */
		add_statement(assembly, (struct statement){0});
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

static void read_line(struct assembly *assembly)
{
	struct asp_scanner *scanner = &assembly->scanner;
	const uint32_t address = (uint32_t)assembly->program->count;
	uint32_t number = 0;

	if (is_heading(*scanner))
		return;

	struct asp_token token = asp_take(scanner);
	const char next = scanner->token.text[0];
	/* In a listing, a line starts with its address. */
	const bool is_numbered = asp_parse_number(token.text, &number) && next && !is_digit(next) &&
				 next != ':' && next != '=';

	if (is_numbered && number != address)
		asp_fault(assembly->program, scanner->line,
			  "the line is numbered %s, but its address is %u", token.text, address);
	if (is_numbered)
		token = asp_take(scanner);
	for (; asp_skip(scanner, ":"); token = asp_take(scanner)) {
		define(assembly, &token, (struct asp_value){.kind = ASP_TARGET, .number = address});
		if (explains_label(*scanner))
			return;
	}
	if (token.text[0])
		read_statement(assembly, token, is_numbered);
}

static uint16_t encode(struct assembly *assembly, const struct statement *statement)
{
	const struct asp_field *const *fields = statement->instruction->fields;
	uint32_t word = statement->instruction->opcode;
	bool is_known = true;

	for (size_t i = 0; fields[i]; i++) {
		const struct asp_token *operand = &statement->operands[i];
		struct asp_value value = {.is_unknown = true};
		struct error error;

		if (!operand->text[0])
			continue;
		if (asp_evaluate(&assembly->symbols, operand, fields[i], &value, &error) < 0)
			asp_fault(assembly->program, statement->line, "%s", error.text);
		is_known &= !value.is_unknown;
		word |= value.number << fields[i]->shift;
		if (statement->repeats_first && i == 0)
			word |= value.number << fields[1]->shift;
	}
	if (is_known && statement->is_listed && statement->listed != word)
		asp_fault(assembly->program, statement->line,
			  "the machine code beside it is 0x%04x, but it assembles to 0x%04x",
			  statement->listed, word);
	return (uint16_t)word;
}

void asp_assemble(const char *text, struct asp_program *program)
{
	struct assembly assembly = {program, .scanner = asp_scan(text, false)};

	do
		read_line(&assembly);
	while (asp_next_line(&assembly.scanner));
	for (size_t i = 0; i < program->count && i < ASP_MAX_WORDS; i++)
		if (assembly.statements[i].instruction)
			program->words[i] = encode(&assembly, &assembly.statements[i]);
}
