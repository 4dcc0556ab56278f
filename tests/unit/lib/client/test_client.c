/* The client, against a socket in a temporary folder on which the test plays ledd. */
#include "lib/client/address.h"
#include "lib/client/client.h"
#undef fail

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmocka.h>

static char folder[32];
static char path[64];
static int listener;
static int peer;
static struct client client;
static struct error error;

static void start_server(void)
{
	struct sockaddr_un address;

	unlink(path);
	listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
	assert_int_equal(socket_address(path, &address, &error), 0);
	assert_int_equal(bind(listener, (struct sockaddr *)&address, sizeof(address)), 0);
	assert_int_equal(listen(listener, 4), 0);
}

static void accept_client(void)
{
	peer = accept(listener, NULL, NULL);
	assert_true(peer >= 0);
}

/* Leaves the socket's file behind, as a killed ledd does. */
static void stop_server(void)
{
	close(peer);
	close(listener);
	peer = listener = -1;
}

static void answer(const char *text)
{
	assert_int_equal(write(peer, text, strlen(text)), strlen(text));
}

static void expect_request(const char *text)
{
	char got[64] = "";

	assert_true(recv(peer, got, sizeof(got) - 1, MSG_DONTWAIT) > 0);
	assert_string_equal(got, text);
}

static int set_up(void **state)
{
	(void)state;
	snprintf(folder, sizeof(folder), "/tmp/chipctl-client-XXXXXX");
	assert_non_null(mkdtemp(folder));
	snprintf(path, sizeof(path), "%s/ledd.sock", folder);
	start_server();
	client_init(&client, path, false);
	assert_int_equal(client_connect(&client, &error), 0);
	accept_client();
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	client_close(&client);
	stop_server();
	unlink(path);
	return rmdir(folder);
}

static void each_kind_of_answer_has_its_result(void **state)
{
	const char *text = NULL;

	(void)state;
	answer("ok {\"a\": 1}\nok\nerror 2 no such light\nerror 1 no answer\nhello\n");
	assert_int_equal(client_request(&client, "status", &text, &error), 0);
	expect_request("status\n");
	assert_string_equal(text, "{\"a\": 1}");
	assert_int_equal(client_receive(&client, &text, &error), 0);
	assert_null(text);
	assert_int_equal(client_receive(&client, &text, &error), -EINVAL);
	assert_string_equal(text, "no such light");
	assert_int_equal(client_receive(&client, NULL, &error), -EIO);
	assert_string_equal(error.text, "no answer");
	assert_int_equal(client_receive(&client, &text, &error), -EPROTO);
}

static void half_an_answer_is_none_yet(void **state)
{
	(void)state;
	answer("o");
	assert_int_equal(client_read(&client, &error), 0);
	assert_false(client_has_answer(&client));
	answer("k\n");
	assert_int_equal(client_read(&client, &error), 0);
	assert_true(client_has_answer(&client));
}

static void a_send_that_fails_gives_the_servers_last_words(void **state)
{
	(void)state;
	answer("error 1 too many clients\n");
	stop_server();
	assert_int_equal(client_send(&client, "status", &error), -EIO);
	assert_string_equal(error.text, "too many clients");
}

static void posting_neither_waits_nor_loses_a_byte(void **state)
{
	static char line[1 << 20];
	size_t received = 0;

	(void)state;
	memset(line, 'x', sizeof(line) - 1);
	assert_int_equal(client_post(&client, line, &error), 0);
	assert_true(client_is_sending(&client));
	for (ssize_t got = 0;
	     (got = recv(peer, line + received, sizeof(line) - received, MSG_DONTWAIT)) > 0;) {
		received += (size_t)got;
		client_flush(&client);
	}
	assert_false(client_is_sending(&client));
	assert_int_equal(received, sizeof(line));
	assert_int_equal(line[received - 1], '\n');
}

static void reconnecting_is_paced_and_starts_afresh(void **state)
{
	const uint64_t next = SECOND + CLIENT_RETRY_INTERVAL;

	(void)state;
	answer("error 2 half a li");
	stop_server();
	assert_int_equal(client_receive(&client, NULL, &error), -ECONNRESET);
	assert_int_equal(client_post(&client, "stale", &error), 0);
	assert_int_equal(client_reconnect(&client, SECOND, &error), -ENOTCONN);
	assert_non_null(strstr(error.text, path));
	start_server();
	assert_int_equal(client_reconnect(&client, next - 1, &error), -EAGAIN);
	assert_int_equal(client.fd, -1);
	assert_int_equal(client_reconnect(&client, next, &error), 0);
	accept_client();
	answer("ok\n");
	assert_int_equal(client_request(&client, "fresh", NULL, &error), 0);
	expect_request("fresh\n");
}

static void a_moved_connection_keeps_what_was_read_ahead(void **state)
{
	struct client other;

	(void)state;
	client_init(&other, NULL, false);
	answer("ok\n");
	assert_int_equal(client_read(&client, &error), 0);
	client_move(&other, &client);
	assert_false(client_has_answer(&client));
	assert_int_equal(client_connect(&client, &error), 0);
	assert_int_equal(client_request(&other, "moved", NULL, &error), 0);
	expect_request("moved\n");
	client_close(&other);
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(each_kind_of_answer_has_its_result),
		TEST(half_an_answer_is_none_yet),
		TEST(a_send_that_fails_gives_the_servers_last_words),
		TEST(posting_neither_waits_nor_loses_a_byte),
		TEST(reconnecting_is_paced_and_starts_afresh),
		TEST(a_moved_connection_keeps_what_was_read_ahead),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
