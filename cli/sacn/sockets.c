#include "cli/sacn/sockets.h"

#include <arpa/inet.h>
#include <linux/sockios.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/time.h>

#include "cli/sacn/feed.h"
#include "util/descriptor.h"
#include "util/log.h"

/* 239.255.0.0, to which the universe is added. */
#define FIRST_GROUP UINT32_C(0xefff0000)
/* A universe and a synchronisation address for each route, and unicast. */
#define MAX_SOCKETS (2 * SACN_MAX_ROUTES + 1)
/* A controller sends all its universes in one burst. The kernel cuts this to its own limit. */
#define RECEIVE_BUFFER (1 << 20)
#define PORT_CHECK_INTERVAL (2 * SECOND)

struct sacn_socket {
	struct sacn_socket *next;
	int fd;		   /* or -1 */
	uint16_t universe; /* 0 for unicast */
	bool has_first;
	struct timeval arrived;
	struct sacn_datagram first;
};

struct error sacn_address_name(const struct sockaddr_in *address)
{
	struct error name;

	error_set(&name, "%s:%u", inet_ntoa(address->sin_addr), (unsigned)ntohs(address->sin_port));
	return name;
}

static bool set_option(int fd, int level, int option, int value)
{
	return setsockopt(fd, level, option, &value, sizeof(value)) == 0;
}

/*
 * Counts the machine's UDP sockets that are bound to exactly this address and port. Returns -1 if
 * the kernel's list cannot be read. The unit's ProcSubset hides /proc/net, but not /proc/self.
 */
static int count_bound_to(const struct sockaddr_in *address)
{
	FILE *list = fopen("/proc/self/net/udp", "re");
	char wanted[32];
	char line[256];
	int count = 0;

	if (!list)
		return -1;
	/* A line starts with its number, a colon, and the local address. */
	snprintf(wanted, sizeof(wanted), ": %08X:%04X ", (unsigned)address->sin_addr.s_addr,
		 (unsigned)ntohs(address->sin_port));
	while (fgets(line, sizeof(line), list))
		count += strstr(line, wanted) != NULL;
	fclose(list);
	return count;
}

/*
 * Of the sockets that share a port, unicast goes to one that names the address, and among equals to
 * the last one bound. So sharing with a sender that has bound every address is safe, whereas a
 * second bridge must fail instead of silently taking the first one's packets.
 */
static bool bind_port(int fd, const struct sockaddr_in *address, bool is_group)
{
	const struct sockaddr *name = (const struct sockaddr *)address;

	if (!is_group) {
		if (bind(fd, name, sizeof(*address)) == 0)
			return set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1);
		if (errno != EADDRINUSE)
			return false;
		if (address->sin_addr.s_addr == htonl(INADDR_ANY) || count_bound_to(address) != 0) {
			errno = EADDRINUSE;
			return false;
		}
	}
	return set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1) && bind(fd, name, sizeof(*address)) == 0;
}

static bool set_up(const struct sacn_sockets *sockets, struct sacn_socket *added,
		   const struct sockaddr_in *address)
{
	const struct ip_mreq group = {address->sin_addr, sockets->address.sin_addr};
	struct epoll_event event = {.events = EPOLLIN, .data.ptr = added};
	const int fd = added->fd;

	/* The first request for a time of arrival makes the kernel note them from then on. */
	ioctl(fd, SIOCGSTAMP, &added->arrived);
	/* Without IP_MULTICAST_ALL off, it would hear what any program has joined anywhere. */
	return set_option(fd, IPPROTO_IP, IP_MULTICAST_ALL, 0) &&
	       set_option(fd, SOL_SOCKET, SO_RCVBUF, RECEIVE_BUFFER) &&
	       bind_port(fd, address, added->universe != 0) &&
	       (!added->universe ||
		setsockopt(fd, IPPROTO_IP, IP_ADD_MEMBERSHIP, &group, sizeof(group)) == 0) &&
	       epoll_ctl(sockets->ready_fd, EPOLL_CTL_ADD, fd, &event) == 0;
}

/* Returns 0 or an errno. One that has failed stays in the list, so that it is not tried again. */
static int add_socket(struct sacn_sockets *sockets, uint16_t universe,
		      const struct sockaddr_in *address)
{
	struct sacn_socket *added = malloc(sizeof(*added));

	if (!added)
		return ENOMEM;
	*added = (struct sacn_socket){.next = sockets->list, .universe = universe};
	sockets->list = added;
	added->fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	return added->fd >= 0 && set_up(sockets, added, address) ? 0 : errno;
}

static const char *advice_on_port(const struct sockaddr_in *address)
{
	if (address->sin_addr.s_addr == htonl(INADDR_ANY))
		return "; to share the port with a sender on this machine, give --listen the "
		       "address that it sends to";
	return "; is another E1.31 receiver running?";
}

int sacn_sockets_bind(struct sacn_sockets *sockets, const struct sockaddr_in *address,
		      struct error *error)
{
	socklen_t size = sizeof(sockets->address);

	if (sockets->ready_fd < 0)
		sockets->ready_fd = epoll_create1(EPOLL_CLOEXEC);

	const int code = sockets->ready_fd < 0 ? errno : add_socket(sockets, 0, address);

	if (code == 0)
		return getsockname(sockets->list->fd, (struct sockaddr *)&sockets->address, &size);
	error_set(error, "cannot listen on %s: %s", sacn_address_name(address).text,
		  strerror(code));
	if (code == EADDRINUSE)
		error_append(error, "%s", advice_on_port(address));
	if (code == EADDRNOTAVAIL)
		error_append(error, "; --listen takes an address of this machine");
	return -EIO;
}

/* Linux tells nobody when a later socket takes the port's packets, so we have to look. */
uint64_t sacn_sockets_check_port(struct sacn_sockets *sockets, uint64_t now)
{
	if (now < sockets->next_check)
		return sockets->next_check;

	const bool is_displaced = count_bound_to(&sockets->address) > 1;

	if (is_displaced && !sockets->is_displaced)
		log_line(LOG_WARNING,
			 "another program has bound port %u, and gets the unicast packets%s",
			 (unsigned)ntohs(sockets->address.sin_port),
			 advice_on_port(&sockets->address));
	sockets->is_displaced = is_displaced;
	sockets->next_check = now + PORT_CHECK_INTERVAL;
	return sockets->next_check;
}

static int join(struct sacn_sockets *sockets, uint16_t universe, struct error *error)
{
	struct sockaddr_in group = sockets->address;

	group.sin_addr.s_addr = htonl(FIRST_GROUP + universe);

	const int code = add_socket(sockets, universe, &group);

	if (code == 0)
		return 0;
	return fail(error, EIO, "cannot join %s for universe %u: %s%s",
		    sacn_address_name(&group).text, (unsigned)universe, strerror(code),
		    code == ENODEV ? "; give --listen this machine's address on that network" : "");
}

static void remove_socket(struct sacn_socket **place)
{
	struct sacn_socket *removed = *place;

	*place = removed->next;
	descriptor_close(&removed->fd);
	free(removed);
}

int sacn_sockets_join(struct sacn_sockets *sockets, const uint16_t *universes, size_t count,
		      struct error *error)
{
	bool lacking[SACN_LAST_UNIVERSE + 1] = {false};

	for (size_t i = 0; i < count; i++)
		lacking[universes[i]] = true;
	for (struct sacn_socket **place = &sockets->list; *place;) {
		const uint16_t universe = (*place)->universe;

		if (universe && !lacking[universe])
			remove_socket(place);
		else
			place = &(*place)->next;
		lacking[universe] = false;
	}
	for (size_t i = 0; i < count; i++) {
		if (lacking[universes[i]] && join(sockets, universes[i], error) < 0)
			return -EIO;
		lacking[universes[i]] = false;
	}
	return 0;
}

static void read_ahead(struct sacn_socket *ready)
{
	struct sacn_datagram *first = &ready->first;
	socklen_t size = sizeof(first->from);
	const ssize_t length = recvfrom(ready->fd, first->bytes, sizeof(first->bytes), 0,
					(struct sockaddr *)&first->from, &size);

	if (length < 0)
		return;
	first->length = (size_t)length;
	ready->has_first = true;
	ioctl(ready->fd, SIOCGSTAMP, &ready->arrived);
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
	descriptor_close(&sockets->ready_fd);
	sockets->ready_fd = -1;
}
