/* Labels and constants, and the values of operands. Failure is -EINVAL with a message. */
#pragma once

#include "asp/scan.h"
#include "asp/table.h"
#include "util/error.h"

#define ASP_MAX_SYMBOLS 1024

struct asp_value {
	enum asp_kind kind; /* a plain number will do for any other kind */
	uint32_t number;
	bool unknown; /* the value is that of a constant whose definition has a mistake */
};

struct asp_symbol {
	char name[ASP_MAX_TOKEN + 1];
	struct asp_value value;
	unsigned line;
};

struct asp_symbols {
	struct asp_symbol list[ASP_MAX_SYMBOLS];
	size_t count;
};

int asp_define(struct asp_symbols *symbols, const struct asp_token *name, struct asp_value value,
	       unsigned line, struct error *error);
/* Works out a token's value, and checks that it fits `field`, which is NULL for a constant. */
int asp_evaluate(const struct asp_symbols *symbols, const struct asp_token *token,
		 const struct asp_field *field, struct asp_value *value, struct error *error);
