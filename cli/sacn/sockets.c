#include "cli/sacn/sockets.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include "cli/sacn/arguments.h"

/* 239.255.0.0, to which the universe is added. */
#define FIRST_GROUP UINT32_C(0xefff0000)
/* A universe and a synchronisation address for each mapping, and unicast. */
#define MAX_SOCKETS (2 * SACN_MAX_MAPPINGS + 1)
/* A controller sends all its universes in one burst. The kernel cuts this to its own limit. */
#define RECEIVE_BUFFER (1 << 20)

struct sacn_socket {
	struct sacn_socket *next;
	int fd;		   /* -1 if its group could not be joined */
	uint16_t universe; /* 0 for unicast */
	bool has_first;
	struct timeval arrived;
	struct sacn_datagram first;
};

void sacn_format_address(const struct sockaddr_in *address, char text[SACN_ADDRESS_SIZE])
{
	char host[INET_ADDRSTRLEN] = "";

	inet_ntop(AF_INET, &address->sin_addr, host, sizeof(host));
	snprintf(text, SACN_ADDRESS_SIZE, "%s:%u", host, (unsigned)ntohs(address->sin_port));
}

static bool set_option(int fd, int level, int option, int value)
{
	return setsockopt(fd, level, option, &value, sizeof(value)) == 0;
}

/* NULL if memory is short. */
static struct sacn_socket *add_socket(struct sacn_sockets *sockets, uint16_t universe)
{
	struct sacn_socket *added = calloc(1, sizeof(*added));

	if (added) {
		*added =
			(struct sacn_socket){.next = sockets->list, .fd = -1, .universe = universe};
		sockets->list = added;
	}
	return added;
}

/* Leaves the cause of a failure in errno. */
static bool open_socket(const struct sacn_sockets *sockets, struct sacn_socket *added,
			const struct sockaddr_in *address)
{
	struct epoll_event event = {.events = EPOLLIN, .data.ptr = added};
	const int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	added->fd = fd;
	/*
	 * Without IP_MULTICAST_ALL off, it would hear what any program has joined on any interface.
	 * Unicast shares its port only once it is bound, so that a second bridge fails instead of
	 * silently taking the first one's packets.
	 */
	return fd >= 0 && set_option(fd, IPPROTO_IP, IP_MULTICAST_ALL, 0) &&
	       set_option(fd, SOL_SOCKET, SO_TIMESTAMP, 1) &&
	       set_option(fd, SOL_SOCKET, SO_RCVBUF, RECEIVE_BUFFER) &&
	       set_option(fd, SOL_SOCKET, SO_REUSEADDR, added->universe != 0) &&
	       bind(fd, (const struct sockaddr *)address, sizeof(*address)) == 0 &&
	       set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1) &&
	       epoll_ctl(sockets->ready_fd, EPOLL_CTL_ADD, fd, &event) == 0;
}

int sacn_sockets_bind(struct sacn_sockets *sockets, const struct sockaddr_in *address,
		      struct error *error)
{
	struct sacn_socket *added = add_socket(sockets, 0);
	socklen_t size = sizeof(sockets->address);
	char text[SACN_ADDRESS_SIZE];

	if (!added)
		return out_of_memory(error);
	if (sockets->ready_fd < 0)
		sockets->ready_fd = epoll_create1(EPOLL_CLOEXEC);
	if (sockets->ready_fd >= 0 && open_socket(sockets, added, address) &&
	    getsockname(added->fd, (struct sockaddr *)&sockets->address, &size) == 0)
		return 0;

	const int code = errno;

	sacn_format_address(address, text);
	return fail(error, EIO, "cannot listen on %s: %s%s", text, strerror(code),
		    code == EADDRINUSE	    ? "; is another E1.31 receiver running?"
		    : code == EADDRNOTAVAIL ? "; --listen takes an address of this machine"
					    : "");
}

static int join(struct sacn_sockets *sockets, uint16_t universe, struct error *error)
{
	struct sacn_socket *added = add_socket(sockets, universe);
	struct sockaddr_in group = sockets->address;
	char text[SACN_ADDRESS_SIZE];

	if (!added)
		return out_of_memory(error);
	group.sin_addr.s_addr = htonl(FIRST_GROUP + universe);

	const struct ip_mreq request = {group.sin_addr, sockets->address.sin_addr};

	if (open_socket(sockets, added, &group) &&
	    setsockopt(added->fd, IPPROTO_IP, IP_ADD_MEMBERSHIP, &request, sizeof(request)) == 0)
		return 0;

	const int code = errno;

	if (added->fd >= 0)
		close(added->fd);
	added->fd = -1;
	sacn_format_address(&group, text);
	return fail(error, EIO, "cannot join %s for universe %u: %s%s", text, (unsigned)universe,
		    strerror(code),
		    code == ENODEV ? "; give --listen this machine's address on that network" : "");
}

static void remove_socket(struct sacn_socket **place)
{
	struct sacn_socket *removed = *place;

	*place = removed->next;
	if (removed->fd >= 0)
		close(removed->fd);
	free(removed);
}

static void mark(uint8_t *set, uint16_t universe, bool member)
{
	const unsigned bit = 1U << universe % 8;

	set[universe / 8] = (uint8_t)(member ? set[universe / 8] | bit : set[universe / 8] & ~bit);
}

static bool is_marked(const uint8_t *set, uint16_t universe)
{
	return set[universe / 8] & 1U << universe % 8;
}

int sacn_sockets_join(struct sacn_sockets *sockets, const uint16_t *universes, size_t count,
		      struct error *error)
{
	uint8_t lacking[(UINT16_MAX + 1) / 8] = {0};
	int result = 0;

	for (size_t i = 0; i < count; i++)
		mark(lacking, universes[i], true);
	for (struct sacn_socket **place = &sockets->list; *place;) {
		const uint16_t universe = (*place)->universe;

		if (universe && !is_marked(lacking, universe))
			remove_socket(place);
		else
			place = &(*place)->next;
		mark(lacking, universe, false);
	}
	for (size_t i = 0; result == 0 && i < count; i++) {
		if (is_marked(lacking, universes[i]))
			result = join(sockets, universes[i], error);
		mark(lacking, universes[i], false);
	}
	return result;
}

static void read_ahead(struct sacn_socket *ready)
{
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(struct timeval)) * 2];
	} control;
	struct iovec part = {ready->first.bytes, sizeof(ready->first.bytes)};
	struct msghdr message = {
		.msg_name = &ready->first.from,
		.msg_namelen = sizeof(ready->first.from),
		.msg_iov = &part,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	const ssize_t length = recvmsg(ready->fd, &message, 0);

	if (length < 0)
		return;
	ready->has_first = true;
	ready->first.length = (size_t)length;
	for (struct cmsghdr *note = CMSG_FIRSTHDR(&message); note;
	     note = CMSG_NXTHDR(&message, note))
		if (note->cmsg_level == SOL_SOCKET && note->cmsg_type == SCM_TIMESTAMP)
			memcpy(&ready->arrived, CMSG_DATA(note), sizeof(ready->arrived));
}

/* The order matters, since a synchronisation packet comes on another socket than its data. */
const struct sacn_datagram *sacn_sockets_next(struct sacn_sockets *sockets)
{
	struct epoll_event events[MAX_SOCKETS];
	const int count = epoll_wait(sockets->ready_fd, events, MAX_SOCKETS, 0);
	struct sacn_socket *earliest = NULL;

	for (int i = 0; i < count; i++) {
		struct sacn_socket *ready = events[i].data.ptr;

		if (!ready->has_first)
			read_ahead(ready);
	}
	for (struct sacn_socket *each = sockets->list; each; each = each->next)
		if (each->has_first &&
		    (!earliest || timercmp(&each->arrived, &earliest->arrived, <)))
			earliest = each;
	if (!earliest)
		return NULL;
	earliest->has_first = false;
	return &earliest->first;
}

void sacn_sockets_close(struct sacn_sockets *sockets)
{
	while (sockets->list)
		remove_socket(&sockets->list);
	if (sockets->ready_fd >= 0)
		close(sockets->ready_fd);
	sockets->ready_fd = -1;
}
