/* The services' link, against a socket in a temporary folder on which the test plays ledd. */
#include "daemon/common/link.h"
#include "util/text.h"
#undef fail

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cmocka.h>

static char folder[32];
static struct sockaddr_un address;
static int listener;
static int peer;
static sd_event *loop;
static struct link ledd;
static struct error error;
static char heard[256];

static void on_answer(void *context, int result, json_t *data, const char *message)
{
	(void)context;
	text_append(heard, sizeof(heard), "%s;", result < 0 ? message : data ? "data" : "ok");
}

static void on_update(void *context, json_t *update, bool has_reloaded)
{
	(void)context;
	(void)update;
	text_append(heard, sizeof(heard), "%s;", has_reloaded ? "reload" : "update");
}

static void run_once(void)
{
	assert_true(sd_event_run(loop, 10 * SECOND) > 0);
}

static void expect_requests(const char *text)
{
	char got[64] = "";

	assert_true(recv(peer, got, sizeof(got) - 1, MSG_DONTWAIT) > 0);
	assert_string_equal(got, text);
}

static void accept_link(void)
{
	while ((peer = accept(listener, NULL, NULL)) < 0)
		run_once();
}

static void answer(const char *lines, const char *expected)
{
	heard[0] = '\0';
	assert_int_equal(write(peer, lines, strlen(lines)), strlen(lines));
	run_once();
	assert_string_equal(heard, expected);
}

static int set_up(void **state)
{
	(void)state;
	snprintf(folder, sizeof(folder), "/tmp/chipctl-link-XXXXXX");
	assert_non_null(mkdtemp(folder));
	address.sun_family = AF_UNIX;
	snprintf(address.sun_path, sizeof(address.sun_path), "%s/ledd.sock", folder);
	listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
	assert_int_equal(bind(listener, (struct sockaddr *)&address, sizeof(address)), 0);
	assert_int_equal(listen(listener, 4), 0);
	assert_true(sd_event_default(&loop) >= 0);
	ledd = (struct link){.on_answer = on_answer, .on_update = on_update};
	client_init(&ledd.client, address.sun_path, false);
	link_subscribe(&ledd, "subscribe config");
	accept_link();
	expect_requests("subscribe config\n");
	answer("ok {\"reloads\":3}\n", "reload;");
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	link_close(&ledd);
	sd_event_source_unref(ledd.timer.timer);
	json_decref(ledd.update);
	sd_event_unref(loop);
	close(peer);
	close(listener);
	unlink(address.sun_path);
	return rmdir(folder);
}

static void answers_come_in_order_between_updates(void **state)
{
	(void)state;
	assert_int_equal(link_request(&ledd, "one", &error), 0);
	assert_int_equal(link_request(&ledd, "two", &error), 0);
	assert_int_equal(link_request(&ledd, "three", &error), 0);
	expect_requests("one\ntwo\nthree\n");
	answer("ok\nok {\"reloads\":3}\nerror 2 bad\nok {\"reloads\":4}\n",
	       "ok;update;bad;reload;");
	assert_true(link_is_busy(&ledd));
	answer("ok {}\n", "data;");
	assert_false(link_is_busy(&ledd));
}

static void it_reconnects_and_sends_no_request_again(void **state)
{
	(void)state;
	assert_int_equal(link_request(&ledd, "toggle lamp", &error), 0);
	close(peer);
	run_once();
	assert_false(ledd.is_up || link_is_busy(&ledd));
	accept_link();
	expect_requests("subscribe config\n");
	answer("ok {\"reloads\":3}\n", "reload;");
	assert_true(ledd.is_up);
}

static void a_request_does_not_wait_for_the_next_attempt(void **state)
{
	(void)state;
	close(peer);
	run_once();
	assert_int_equal(link_request(&ledd, "toggle lamp", &error), 0);
	peer = accept(listener, NULL, NULL);
	expect_requests("subscribe config\ntoggle lamp\n");
	answer("ok {\"reloads\":0}\nok\n", "reload;ok;");
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(answers_come_in_order_between_updates),
		TEST(it_reconnects_and_sends_no_request_again),
		TEST(a_request_does_not_wait_for_the_next_attempt),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
