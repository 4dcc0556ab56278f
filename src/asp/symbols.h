/* Labels and constants, and the values of operands. Failure is -EINVAL with a message. */
#pragma once

#include "asp/scan.h"
#include "asp/table.h"

#define ASP_MAX_SYMBOLS 1024

struct asp_value {
	enum asp_kind kind; /* a plain number will do for any other kind */
	uint32_t number;
	bool is_unknown; /* it is that of a constant whose definition has a fault */
};

struct asp_symbol {
	char name[ASP_MAX_TOKEN + 1];
	struct asp_value value;
	unsigned line; /* 0 for a built-in name */
};

struct asp_symbols {
	struct asp_symbol list[ASP_MAX_SYMBOLS];
	size_t count;
};

/* Reads 31, 0x1F, 1FH, 0b11111 or 11111B, or returns false. Too large a number is UINT32_MAX. */
bool asp_parse_number(const char *text, uint32_t *value);
int asp_define(struct asp_symbols *symbols, const struct asp_token *name, struct asp_value value,
	       unsigned line, struct error *error);
/* Sets `value` if the token has one that fits `field`, which is NULL for a constant. */
int asp_evaluate(const struct asp_symbols *symbols, const struct asp_token *token,
		 const struct asp_field *field, struct asp_value *value, struct error *error);
