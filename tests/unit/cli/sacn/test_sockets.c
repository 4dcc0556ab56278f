/* Several sockets read as one stream. Two ports on 127.0.0.1 stand in for two groups. */
#include "cli/sacn/sockets.h"
#include "util/clock.h"
#undef fail

#include <arpa/inet.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

/* Each letter is a datagram. Capitals go to the second port. */
#define SENT "abCdEFg"

static void exchange(struct sacn_sockets *sockets, const struct sockaddr_in *ports, char *got)
{
	const int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	size_t count = 0;

	for (const char *letter = SENT; *letter; letter++) {
		const struct sockaddr *to = (const struct sockaddr *)&ports[*letter < 'a'];

		assert_int_equal(sendto(fd, letter, 1, 0, to, sizeof(*ports)), 1);
		/* Arrivals are stamped to the microsecond. */
		clock_wait(10);
	}
	close(fd);
	for (const struct sacn_datagram *next = NULL; (next = sacn_sockets_next(sockets));)
		if (count < strlen(SENT))
			got[count++] = (char)next->bytes[0];
	got[count] = '\0';
}

static void datagrams_come_in_the_order_of_their_arrival(void **state)
{
	const struct sockaddr_in any_port = {.sin_family = AF_INET,
					     .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
	const uint64_t deadline = clock_now() + 10 * SECOND;
	struct sacn_sockets sockets = {.ready_fd = -1};
	struct sockaddr_in ports[2];
	struct error error;
	char got[sizeof(SENT)] = "";

	(void)state;
	for (size_t i = 0; i < 2; i++) {
		assert_int_equal(sacn_sockets_bind(&sockets, &any_port, &error), 0);
		ports[i] = sockets.address;
	}
	/* The kernel begins to stamp arrivals a moment after it is asked to. */
	while (strcmp(got, SENT) != 0 && clock_now() < deadline)
		exchange(&sockets, ports, got);
	sacn_sockets_close(&sockets);
	assert_string_equal(got, SENT);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(datagrams_come_in_the_order_of_their_arrival),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
