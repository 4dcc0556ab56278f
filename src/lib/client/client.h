/* Talking to ledd. */
#pragma once

#include "cli/common/app.h"

/* Leaves the link closed, and succeeds, if nothing listens. */
int link_open(struct link *link, const struct options *options, struct error *error);
void link_close(struct link *link);

int link_send(struct link *link, const char *line, struct error *error);
/* Reads one answer. `data` may be NULL. */
int link_receive(struct link *link, json_t **data, struct error *error);
/* Whether a whole answer has been read ahead. */
bool link_has_answer(const struct link *link);
int link_request(struct link *link, const char *line, json_t **data, struct error *error);
/* For a stream or a watch, whose answers may take any time. */
void link_be_patient(const struct link *link);
