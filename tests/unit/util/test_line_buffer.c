#include "util/line_buffer.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmocka.h>

static void put(struct line_buffer *buffer, const char *text)
{
	assert_true(line_buffer_put(buffer, text, strlen(text)));
}

static void lines_come_out_whole_however_they_went_in(void **state)
{
	struct line_buffer buffer = {0};
	size_t length = 1;

	(void)state;
	assert_false(line_buffer_find(&buffer, &length));
	assert_int_equal(length, 0);
	put(&buffer, "one\n\ntw");
	assert_string_equal(line_buffer_take(&buffer), "one");
	assert_string_equal(line_buffer_take(&buffer), "");
	assert_false(line_buffer_find(&buffer, &length));
	assert_int_equal(length, 2);
	put(&buffer, "o\nunfinished");
	assert_true(line_buffer_find(&buffer, &length));
	assert_int_equal(length, 3);
	assert_string_equal(line_buffer_take(&buffer), "two");
	assert_string_equal(line_buffer_take(&buffer), "unfinished");
	assert_null(line_buffer_take(&buffer));
	line_buffer_free(&buffer);
}

static void cutting_keeps_the_front_and_gives_memory_back(void **state)
{
	struct line_buffer buffer = {0};

	(void)state;
	put(&buffer, "taken\nkept\n");
	line_buffer_take(&buffer);
	while (line_buffer_length(&buffer) < 200000)
		put(&buffer, "dropped\n");
	line_buffer_cut(&buffer, strlen("kept\n"));
	assert_in_range(buffer.capacity, 1, 100);
	assert_string_equal(line_buffer_take(&buffer), "kept");
	assert_null(line_buffer_take(&buffer));
	line_buffer_free(&buffer);
}

static void bytes_cross_a_socket_and_a_closed_one_raises_no_signal(void **state)
{
	struct line_buffer out = {0};
	struct line_buffer in = {0};
	int ends[2];

	(void)state;
	assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
	put(&out, "hello\n");
	assert_int_equal(line_buffer_send(&out, ends[0], 0), 6);
	assert_int_equal(line_buffer_length(&out), 0);
	assert_int_equal(line_buffer_read(&in, ends[1], 4), 4);
	assert_int_equal(line_buffer_read(&in, ends[1], 4), 2);
	assert_string_equal(line_buffer_take(&in), "hello");
	close(ends[1]);
	put(&out, "lost\n");
	assert_int_equal(line_buffer_send(&out, ends[0], 0), -1);
	assert_int_equal(line_buffer_length(&out), 5);
	close(ends[0]);
	line_buffer_free(&out);
	line_buffer_free(&in);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(lines_come_out_whole_however_they_went_in),
		cmocka_unit_test(cutting_keeps_the_front_and_gives_memory_back),
		cmocka_unit_test(bytes_cross_a_socket_and_a_closed_one_raises_no_signal),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
