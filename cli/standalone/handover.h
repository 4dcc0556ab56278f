/* ledctl wants to exit, so a lone pattern or fade goes to the chips, with their nearest times. */
#pragma once

#include "layers/show.h"

/* Refuses an engine=chip that would need the host to stay. Uses no bus. */
int handover_check(const struct layer *layer, struct error *error);
/* After a request: makes the picture that leaves all it should to the chips, or refuses. */
int handover_make(struct show *show, struct error *error);
