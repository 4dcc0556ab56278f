/* The file of `remember`. A damaged text starts nothing. Any other runs, and outlasts a reboot. */
#include <stdlib.h>

#include "fuzz/check_show.h"
#include "layers/saving/saved.h"
#include "protocol/describe.h"

static struct show *open_remembering(uint64_t now)
{
	struct config *config = sample_config(false);

	config->remember = true;
	return open_show(config, now);
}

static void require_boots_again(const struct show *show, uint64_t now)
{
	struct show *next = open_remembering(SHOW_START);
	char *text = saved_format_remembered(show, now);
	struct error error = {0};

	require(text);
	if (saved_restore(next, text, AFTER_REBOOT, SHOW_START, &error) < 0)
		require_same_text(error.text, "");
	require(next->brightness == show->brightness);
	free(text);
	show_free(next);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	/* A refused input leaves it new, and reading a configuration takes far longer. */
	static struct show *show;
	char *text = input_as_text(data, size);
	struct error error = {0};

	if (!show)
		show = open_remembering(SHOW_START);

	const int dropped = saved_restore(show, text, AFTER_REBOOT, SHOW_START, &error);

	free(text);
	if (dropped != 0)
		require_message(error.text);
	if (dropped < 0) {
		require(show->stack.count == 0 && show->brightness == show->config->brightness);
		return 0;
	}
	require_json(describe_status(show, NO_DEVICE, SHOW_START));
	require_boots_again(show, let_time_pass(show, SHOW_START, 2 * SECOND));
	show_free(show);
	show = NULL;
	return 0;
}
