/* ledd's saved layers. A damaged text starts nothing. Any other runs, and can be saved again. */
#include <stdlib.h>

#include "fuzz/check_show.h"
#include "layers/saving/saved.h"
#include "protocol/describe.h"

static void require_saves_again(const struct show *show, uint64_t now)
{
	struct show *next = open_show(sample_config(false), now);
	char *text = saved_format(show, true);
	struct error error = {0};

	require(text);
	if (saved_restore(next, text, AFTER_RESTART, now, &error) < 0)
		require_same_text(error.text, "");
	free(text);
	show_free(next);
}

static void run(struct show *show)
{
	int map[MAX_DEVICES];

	require_json(describe_status(show, NO_DEVICE, SHOW_START));

	uint64_t now = let_time_pass(show, SHOW_START, 2 * SECOND);

	require_saves_again(show, now);
	require(show_reconfigure(show, sample_config(true), map, now) == 0);
	now = let_time_pass(show, now, 2 * SECOND);
	stack_stop(&show->stack, NULL, NEVER, now);
	show_exit(show, now);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	/* Most inputs are refused and leave it new, and reading a configuration takes far longer.
	 */
	static struct show *show;
	char *text = input_as_text(data, size);
	struct error error = {0};

	if (!show)
		show = open_show(sample_config(false), SHOW_START);

	const int dropped = saved_restore(show, text, AFTER_RESTART, SHOW_START, &error);

	/* The layers must not point into it. */
	free(text);
	if (dropped != 0)
		require_message(error.text);
	if (dropped < 0) {
		require(show->stack.count == 0 && show->brightness == show->config->brightness);
		return 0;
	}
	run(show);
	show_free(show);
	show = NULL;
	return 0;
}
