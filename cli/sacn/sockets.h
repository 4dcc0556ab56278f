/*
 * The bridge's UDP sockets, read as one stream. Each multicast group has a socket of its own: one
 * that is bound to an interface's address hears no group, and Linux lets a socket join only 20.
 */
#pragma once

#include <netinet/in.h>

#include "cli/sacn/packet.h"
#include "util/error.h"

struct sacn_datagram {
	struct sockaddr_in from;
	size_t length;
	uint8_t bytes[SACN_MAX_PACKET + 1]; /* so that one which is too long shows as that */
};

struct sacn_sockets {
	int ready_fd;		    /* readable when a socket is; starts as -1 */
	struct sockaddr_in address; /* as last bound */
	struct sacn_socket *list;
	uint64_t next_check;
	bool is_displaced; /* by another program, which has been logged */
};

/*
 * Adds a socket for unicast. Port 0 means any free one. Fails if it cannot be bound, or would take
 * the place of another program's socket on the same address.
 */
int sacn_sockets_bind(struct sacn_sockets *sockets, const struct sockaddr_in *address,
		      struct error *error);
/* Looks for a later socket that takes our packets, and logs it. Returns when to look again. */
uint64_t sacn_sockets_check_port(struct sacn_sockets *sockets, uint64_t now);
/*
 * Joins these universes' groups on the bound address's interface, and leaves all others. A group
 * that fails is reported once, and not tried again while it stays in the list.
 */
int sacn_sockets_join(struct sacn_sockets *sockets, const uint16_t *universes, size_t count,
		      struct error *error);
/*
 * Returns the oldest datagram, valid until the next call, or NULL. Some are read ahead, so wait
 * on `ready_fd` only after a NULL.
 */
const struct sacn_datagram *sacn_sockets_next(struct sacn_sockets *sockets);
void sacn_sockets_close(struct sacn_sockets *sockets);
/* Returns an address as in "192.168.1.20:5568", for a message. */
struct error sacn_address_name(const struct sockaddr_in *address);
