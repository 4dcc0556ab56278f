/* Watchers share an update's text, and each still gets its own devices and the present picture. */
#include <stdlib.h>
#include <string.h>

#include "protocol/watch.h"
#include "rig/fixture_show.h"

static struct watch_updates updates;

static const char *update_for(int selected)
{
	uint64_t watched = UINT64_MAX;

	assert_true(watch_next(&updates, &watched, stage.show, selected, stage.now));
	assert_false(watch_next(&updates, &watched, stage.show, selected, stage.now));
	return updates.text;
}

static void a_watcher_sees_the_device_that_it_selected(void **state)
{
	(void)state;
	stage_open(STAGE_TOP STAGE_SIDE);
	assert_has(update_for(NO_DEVICE), "\"name\":\"top\",\"pixels\"");
	assert_has(update_for(NO_DEVICE), "\"name\":\"side\",\"pixels\"");
	assert_null(strstr(update_for(0), "\"name\":\"side\""));
	assert_null(strstr(update_for(1), "\"name\":\"top\""));
	assert_ptr_equal(update_for(1), update_for(1));
	free(updates.text);
	updates.text = NULL;
}

static void an_update_follows_the_picture_and_the_time(void **state)
{
	(void)state;
	stage_open(STAGE_TOP STAGE_RING);
	run_ok("set ring red duration=10s");
	assert_has(update_for(NO_DEVICE), "\"ff0000\"");
	run_ok("set ring blue duration=10s");
	assert_has(update_for(NO_DEVICE), "\"0000ff\"");
	stage_pass(3 * SECOND);
	assert_has(update_for(NO_DEVICE), "\"remaining_ms\":7000");
	free(updates.text);
	updates.text = NULL;
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_watcher_sees_the_device_that_it_selected),
		cmocka_unit_test(an_update_follows_the_picture_and_the_time),
	};

	return run_on_stage(tests);
}
