/* What version 1 of the saved and remembered layers means today. */
#pragma once

#include "layers/play.h"
#include "util/document.h"

/* Has the play mean today what it did then. Returns its new words to free, or NULL. */
char *version1_update(struct play *play);
/* Takes the entry's layer over, and puts it on the stack, or turns an `off` into the switch. */
void version1_insert(struct stack *stack, struct layer *layer, const json_t *entry, uint64_t now);
/* Version 1 has a level for each light, and a channel followed the dimmest of its lights. */
void version1_restore_dimmers(struct stack *stack, const json_t *lights);
