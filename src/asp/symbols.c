#include "asp/symbols.h"

#include <string.h>

#include "util/text.h"

static const struct {
	const char *noun;
	const char *choice; /* NULL if all that fits will do */
} kinds[] = {
	[ASP_NUMBER] = {"number", NULL},
	[ASP_BYTE] = {"number", NULL},
	[ASP_TARGET] = {"label", NULL},
	[ASP_REGISTER] = {"register", "RA, RB, RC or RD"},
	[ASP_DATA_REGISTER] = {"data register", "R1 to R8 (0 to 7) or GMSK1 to GMSK3 (13 to 15)"},
	[ASP_CHANNEL] = {"channel", "LED1 to LED20 (0 to 19), GROUP (30) or ALL (31)"},
	[ASP_DIRECTION] = {"direction", "IN (1) or OUT (0)"},
};

/* Letters beyond ASCII are welcome. */
static bool is_name(const char *text)
{
	for (const char *at = text; *at; at++) {
		const bool letter = (*at >= 'a' && *at <= 'z') || (*at >= 'A' && *at <= 'Z') ||
				    (unsigned char)*at >= 0x80;

		if (!letter && *at != '_' && *at != '.' && !(is_digit(*at) && at > text))
			return false;
	}
	return *text != '\0';
}

static const struct asp_symbol *find(const struct asp_symbols *symbols, const char *name)
{
	for (size_t i = 0; i < symbols->count; i++)
		if (same_word(name, symbols->list[i].name))
			return &symbols->list[i];
	return NULL;
}

static int refuse_length(const struct asp_token *token, struct error *error)
{
	return refuse(error, "'%.20s...' is longer than %d bytes", token->text, ASP_MAX_TOKEN);
}

int asp_define(struct asp_symbols *symbols, const struct asp_token *name, struct asp_value value,
	       unsigned line, struct error *error)
{
	const struct asp_symbol *earlier = find(symbols, name->text);
	const struct asp_name *built_in = asp_find_name(name->text);

	if (name->cut)
		return refuse_length(name, error);
	if (!is_name(name->text))
		return refuse(error,
			      "'%s' is no name: use letters, '_', '.' and, after those, digits",
			      name->text);
	if (built_in)
		return refuse(error, "'%s' is the name of a %s; choose another", name->text,
			      kinds[built_in->kind].noun);
	if (earlier)
		return refuse(error, "'%s' is already defined on line %u", name->text,
			      earlier->line);
	if (symbols->count == ASP_MAX_SYMBOLS)
		return refuse(error, "there are more than %d labels and constants",
			      ASP_MAX_SYMBOLS);

	struct asp_symbol *symbol = &symbols->list[symbols->count++];

	text_copy(symbol->name, sizeof(symbol->name), name->text);
	symbol->value = value;
	symbol->line = line;
	return 0;
}

static bool is_hex_without_zero(const char *text)
{
	const size_t digits = strspn(text, "0123456789abcdefABCDEF");

	return digits > 0 && same_word(text + digits, "h");
}

static int refuse_unknown(const struct asp_symbols *symbols, const char *name,
			  const struct asp_field *field, struct error *error)
{
	struct nearest nearest = {.word = name};
	const char *choice = field ? kinds[field->kind].choice : NULL;

	if (choice)
		error_set(error, "there is no %s '%s': use %s", kinds[field->kind].noun, name,
			  choice);
	else if (field)
		error_set(error, "there is no %s '%s'",
			  field->kind == ASP_TARGET ? "label" : "constant", name);
	else
		error_set(error, "'%s' is not defined above this line", name);
	for (size_t i = 0; i < symbols->count; i++)
		nearest_consider(&nearest, symbols->list[i].name);
	if (!nearest_suggest(&nearest, error) && is_hex_without_zero(name))
		error_append(error, "; as a number, write 0%s", name);
	return -EINVAL;
}

static int check_fit(const char *text, const struct asp_field *field, const struct asp_value *value,
		     struct error *error)
{
	const char *choice = kinds[field->kind].choice;
	const char *noun = kinds[field->kind].noun;
	/* A register may be loaded or compared with a channel, and data may be an address. */
	const bool kind_fits = value->kind == ASP_NUMBER || value->kind == field->kind ||
			       (value->kind == ASP_CHANNEL && field->kind == ASP_BYTE) ||
			       (value->kind == ASP_TARGET && field->width == 16);
	char shown[ASP_MAX_TOKEN + 16] = "";

	if (!kind_fits)
		return refuse(error, "'%s' is a %s, but %s is a %s", text, kinds[value->kind].noun,
			      field->name, noun);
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
	const struct asp_symbol *symbol = find(symbols, text);
	const struct asp_name *built_in = asp_find_name(text);

	*value = (struct asp_value){.kind = ASP_NUMBER};
	if (token->cut)
		return refuse_length(token, error);
	if (text[0] == '-' && is_digit(text[1]))
		return refuse(error, "%s is out of range: no value is negative", text);
	if (!is_name(text)) {
		if (!asp_parse_number(text, &value->number))
			return refuse(error,
				      "'%s' is no name, and no number like 31, 0x1F, 1FH or 0b11",
				      text);
	} else if (symbol) {
		*value = symbol->value;
	} else if (built_in) {
		*value = (struct asp_value){.kind = built_in->kind, .number = built_in->value};
	} else {
		return refuse_unknown(symbols, text, field, error);
	}
	return field ? check_fit(text, field, value, error) : 0;
}
