#include "asp/symbols.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "util/text.h"

#define HEX_DIGITS "0123456789abcdefABCDEF"

/* Reads the text's digits, of which there must be some, and after them only `ending`. */
static bool parse_digits(const char *text, const char *digits, int base, const char *ending,
			 uint32_t *value)
{
	if (!text || !strspn(text, digits) || !same_word(text + strspn(text, digits), ending))
		return false;

	const unsigned long long number = strtoull(text, NULL, base);

	*value = number < UINT32_MAX ? (uint32_t)number : UINT32_MAX;
	return true;
}

bool asp_parse_number(const char *text, uint32_t *value)
{
	return parse_digits(text, "0123456789", 10, "", value) ||
	       parse_digits(text_after(text, "0x"), HEX_DIGITS, 16, "", value) ||
	       (is_digit(*text) && parse_digits(text, HEX_DIGITS, 16, "h", value)) ||
	       parse_digits(text_after(text, "0b"), "01", 2, "", value) ||
	       parse_digits(text, "01", 2, "b", value);
}

/* Letters beyond ASCII are welcome. */
static bool is_name(const char *text)
{
	for (const char *at = text; *at; at++)
		if (isascii(*at) && !isalnum(*at) && *at != '_' && *at != '.')
			return false;
	return *text && !is_digit(*text);
}

static bool find(const struct asp_symbols *symbols, const char *name, struct asp_symbol *found)
{
	for (size_t i = 0; i < symbols->count; i++) {
		if (same_word(name, symbols->list[i].name)) {
			*found = symbols->list[i];
			return true;
		}
	}
	for (enum asp_kind kind = 0; kind < ASP_KIND_COUNT; kind++) {
		for (uint32_t i = 0; i < ARRAY_SIZE(asp_kinds->names); i++) {
			if (asp_name_of(kind, i) && same_word(name, asp_name_of(kind, i))) {
				*found = (struct asp_symbol){.value = {kind, i, false}};
				return true;
			}
		}
	}
	return false;
}

static int refuse_length(const struct asp_token *token, struct error *error)
{
	return refuse(error, "'%.20s...' is longer than %d bytes", token->text, ASP_MAX_TOKEN);
}

int asp_define(struct asp_symbols *symbols, const struct asp_token *name, struct asp_value value,
	       unsigned line, struct error *error)
{
	struct asp_symbol earlier;
	const bool is_taken = find(symbols, name->text, &earlier);

	if (name->is_cut)
		return refuse_length(name, error);
	if (!is_name(name->text))
		return refuse(error,
			      "'%s' is no name: use letters, '_', '.' and, after those, digits",
			      name->text);
	if (is_taken && earlier.line == 0)
		return refuse(error, "'%s' is the name of a %s; choose another", name->text,
			      asp_kinds[earlier.value.kind].noun);
	if (is_taken)
		return refuse(error, "'%s' is already defined on line %u", name->text,
			      earlier.line);
	if (symbols->count == ASP_MAX_SYMBOLS)
		return refuse(error, "there are more than %d labels and constants",
			      ASP_MAX_SYMBOLS);

	struct asp_symbol *symbol = &symbols->list[symbols->count++];

	text_copy(symbol->name, sizeof(symbol->name), name->text);
	symbol->value = value;
	symbol->line = line;
	return 0;
}

static int refuse_unknown(const struct asp_symbols *symbols, const char *name,
			  const struct asp_field *field, struct error *error)
{
	struct nearest nearest = {.word = name};
	const char *choice = field ? asp_kinds[field->kind].choice : NULL;
	uint32_t number = 0;

	if (choice)
		error_set(error, "there is no %s '%s': use %s", asp_kinds[field->kind].noun, name,
			  choice);
	else if (field)
		error_set(error, "there is no %s '%s'",
			  field->kind == ASP_TARGET ? "label" : "constant", name);
	else
		error_set(error, "'%s' is not defined above this line", name);
	for (size_t i = 0; i < symbols->count; i++)
		nearest_consider(&nearest, symbols->list[i].name);
	if (!nearest_suggest(&nearest, error) && parse_digits(name, HEX_DIGITS, 16, "h", &number))
		error_append(error, "; as a number, write 0%s", name);
	return -EINVAL;
}

static int check_fit(const char *text, const struct asp_field *field, const struct asp_value *value,
		     struct error *error)
{
	const char *choice = asp_kinds[field->kind].choice;
	const char *noun = asp_kinds[field->kind].noun;
	/* A register may be loaded or compared with a channel, and data may be an address. */
	const bool kind_fits = value->kind == ASP_NUMBER || value->kind == field->kind ||
			       (value->kind == ASP_CHANNEL && field->kind == ASP_BYTE) ||
			       (value->kind == ASP_TARGET && field->width == 16);
	char shown[ASP_MAX_TOKEN + 16] = "";

	if (!kind_fits)
		return refuse(error, "'%s' is a %s, but %s is a %s", text,
			      asp_kinds[value->kind].noun, field->name, noun);
	if (asp_field_takes(field, value->number))
		return 0;
	text_copy(shown, sizeof(shown), text);
	if (!is_digit(text[0]) && value->number != UINT32_MAX)
		text_append(shown, sizeof(shown), " (%u)", (unsigned)value->number);
	if (choice)
		return refuse(error, "there is no %s %s: use %s", noun, shown, choice);
	return refuse(error, "%s is out of range: %s is 0 to %u", shown, field->name,
		      asp_field_max(field));
}

int asp_evaluate(const struct asp_symbols *symbols, const struct asp_token *token,
		 const struct asp_field *field, struct asp_value *value, struct error *error)
{
	const char *text = token->text;
	struct asp_symbol found = {.value.kind = ASP_NUMBER};

	if (token->is_cut)
		return refuse_length(token, error);
	if (text[0] == '-' && is_digit(text[1]))
		return refuse(error, "%s is out of range: no value is negative", text);
	if (!is_name(text) && !asp_parse_number(text, &found.value.number))
		return refuse(error, "'%s' is no name, and no number like 31, 0x1F, 1FH or 0b11",
			      text);
	if (is_name(text) && !find(symbols, text, &found))
		return refuse_unknown(symbols, text, field, error);
	if (field && check_fit(text, field, &found.value, error) < 0)
		return -EINVAL;
	*value = found.value;
	return 0;
}
