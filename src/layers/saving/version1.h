/* What version 1 of the saved and remembered layers means today. */
#pragma once

#include "layers/saving/record.h"
#include "layers/stack.h"

static inline bool version1_wrote(const struct record *record)
{
	return !record->lost;
}

/* Returns the verb and the words that build the record's layer. The caller frees the words. */
char *version1_words(const struct record *record, const char **verb);
/* Takes the layer over, and puts it on the stack, or turns an `off` into the switch. */
void version1_insert(struct stack *stack, struct layer *layer, const struct record *record,
		     uint64_t now);
/* Version 1 has a level for each light, and a channel followed the dimmest of its lights. */
void version1_restore_dimmers(struct stack *stack, const json_t *lights);
