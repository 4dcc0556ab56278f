/* Connections: lines in, answers out, and no client ever waited for. */
#pragma once

#include "daemon/ledd/service.h"

#define MAX_CLIENTS 256

/* Fails if the connection has to stay in the queue. */
int client_accept(struct service *service, int listening_fd);
/* Lets each client go as far as it can. Returns when one has to be looked at again, or NEVER. */
uint64_t clients_serve(struct service *service, uint64_t now);
/* After a reload has moved the devices. */
void clients_remap(struct service *service, const int *map, size_t old_count);
void clients_close(struct service *service);
