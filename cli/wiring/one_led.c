#include "cli/wiring/one_led.h"

#include <assert.h>
#include <unistd.h>

#include "cli/common/signals.h"
#include "util/clock.h"

int one_led_show(struct app *app, const char *target, size_t count, size_t index, uint8_t level)
{
	CLEANUP(text_free) char *hex = NULL;

	assert(index < count);
	if (signals_catch(&app->error) < 0)
		return -EIO;
	/* With a precision, 0 prints as that many zeros. */
	if (asprintf(&hex, "%.*d%02x%.*d", 2 * (int)index, 0, level, 2 * (int)(count - index - 1),
		     0) < 0)
		return out_of_memory(&app->error);

	const int result = app->backend->request(app, "stream priority=255 timeout=0", NULL);

	return result < 0 ? result : app->backend->hold_frame(app, target, hex);
}

int one_led_wait(struct app *app, uint64_t until, int fd)
{
	bool is_readable = false;

	while (!is_readable && !signals_caught() && clock_now() < until) {
		const int result = app->backend->keep_holding(app, until, fd, &is_readable);

		if (result < 0)
			return result;
	}
	return 0;
}

/* Byte by byte, since a wait cannot see what a buffer holds. */
int one_led_read_answer(struct app *app, char line[MAX_ANSWER_LENGTH + 1])
{
	for (size_t length = 0; length <= MAX_ANSWER_LENGTH; length++) {
		const int result = one_led_wait(app, NEVER, STDIN_FILENO);

		if (result < 0 || signals_caught())
			return result;

		const ssize_t got = read(STDIN_FILENO, &line[length], 1);

		if (got < 0)
			return fail_system(&app->error, errno, "cannot read the answer");
		if (got == 0 || line[length] == '\n') {
			line[length] = '\0';
			return got > 0 || length > 0;
		}
	}
	return refuse(&app->error, "an answer is longer than %d bytes", MAX_ANSWER_LENGTH);
}
