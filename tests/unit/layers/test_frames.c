/* Senders of frames, and the grid of ticks. */
#include "rig/fixture_show.h"

#define TICK (10 * MILLISECOND)

static void a_frame_is_rgb_whatever_the_wiring(void **state)
{
	(void)state;
	stage_open(STAGE_TOP "[light a]\nchannels = top:1-3\norder = grb\n"
			     "[light b]\nchannels = top:4-7\norder = wrgb\n");
	run_ok("frame a+b+top:8 0102030405060708");
	assert_shown("top:1", "0");
	stage_pass(TICK);
	assert_shown("top:1-8", "2 1 3 7 4 5 6 8");
	run_ok("stream depth=16");
	run_ok("frame top:1 1234");
	stage_pass(TICK);
	assert_int_equal(stage_level("top:1"), 0x1234);
	assert_shown("top:2", "0");
}

static void a_bad_frame_leaves_the_last_one(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("frame dot 010203");
	assert_refused("frame dot 0102", "takes 6");
	assert_refused("frame dot 01020g", "not a hex digit");
	assert_refused("frame led 010203", "takes 2");
	assert_refused("stream priority=9 depth=12", "8, 16");
	stage_pass(TICK);
	assert_shown("dot", "010203");
	assert_int_equal(stage.session.priority, 50);
}

static void a_silent_or_dead_sender_gives_way_and_mute_stays(void **state)
{
	(void)state;
	for (unsigned dies = 0; dies < 2; dies++) {
		stage_open(STAGE_LIGHTS);
		run_ok("set dot blue");
		run_ok("play mute target=led color=77 fade=none");
		run_ok("frame dot+led 01020304");
		stage_pass(TICK);
		if (dies)
			session_close(stage.show, &stage.session, stage.now);
		assert_int_equal(stage_pass(2 * SECOND - TICK), 0);
		assert_shown("dot+led", "010203 77");
		stage_pass(TICK);
		assert_shown("dot+led", "0000ff 77");
		assert_still();
	}
}

static void timeout_0_holds_until_release_or_disconnection(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("stream timeout=0");
	run_ok("frame led 05");
	assert_int_equal(stage_pass(DAY), 1);
	assert_shown("led", "5");
	run_ok("release");
	assert_shown("led", "0");
	run_ok("frame led 06");
	stage_pass(TICK);
	assert_shown("led", "6");
	session_close(stage.show, &stage.session, stage.now);
	assert_shown("led", "0");
}

static void two_senders_keep_their_places(void **state)
{
	static struct session other;

	(void)state;
	stage_open(STAGE_LIGHTS);
	session_init(&other);
	run_ok("frame led 01");
	assert_string_equal(stage_try_as(&other, "frame led 02"), "");
	stage_pass(TICK);
	run_ok("frame led 03");
	stage_pass(TICK);
	assert_shown("led", "2");
	run_ok("stream priority=51");
	assert_shown("led", "3");
	session_detach(&other);
}

static void a_sender_stays_hidden_on_a_device_until_that_is_switched_on(void **state)
{
	static struct session other;

	(void)state;
	stage_open(STAGE_LIGHTS);
	session_init(&other);
	run_ok("frame top:1+led 0102");
	stage_pass(TICK);
	assert_string_equal(stage_try_as(&other, "use side"), "");
	assert_string_equal(stage_try_as(&other, "off"), "");
	assert_shown("top:1+led", "1 0");
	run_ok("frame top:1+led 0304");
	stage_pass(TICK);
	assert_shown("top:1+led", "3 0");
	assert_string_equal(stage_try_as(&other, "on"), "");
	assert_shown("top:1+led", "3 4");
}

static void a_fast_sender_loses_frames_but_not_its_last(void **state)
{
	unsigned ticks = 0;

	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("stream depth=16");
	for (unsigned i = 1; i <= 1000; i++) {
		const struct picture *picture = NULL;

		run_ok(scratch_text("frame led %04x", i));
		for (size_t device = 0; device < 2; device++)
			if ((picture = outputs_release(&stage.show->outputs, device)))
				show_confirm(stage.show, device,
					     &(struct report){.revision = picture->revision});
		ticks += stage_pass(MILLISECOND);
		assert_true(i - stage_level("led") <= 10);
	}
	assert_int_equal(ticks, 100);
	assert_int_equal(stage_level("led"), 1000);
	assert_int_equal(stage.show->dropped_frames + stage.show->outputs.dropped_frames, 900);
}

static void a_slow_bus_gets_the_newest_picture(void **state)
{
	(void)state;
	stage_open(STAGE_TOP);

	const uint64_t under_way = outputs_release(&stage.show->outputs, 0)->revision;

	for (unsigned i = 1; i <= 9; i++) {
		run_ok(scratch_text("frame 1 %02x", i));
		stage_pass(TICK);
		assert_null(outputs_release(&stage.show->outputs, 0));
	}
	show_confirm(stage.show, 0, &(struct report){.revision = under_way});
	assert_int_equal(outputs_release(&stage.show->outputs, 0)->light.level[0], 9 * 257);
	assert_int_equal(stage.show->dropped_frames + stage.show->outputs.dropped_frames, 8);
}

static void a_queued_sender_waits_for_each_tick(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("frame led 01");
	assert_false(request_must_wait(&stage.session, "frame led 02"));
	run_ok("stream pace=queue");
	assert_true(request_must_wait(&stage.session, "frame led 02"));
	stage_pass(TICK);
	assert_false(request_must_wait(&stage.session, "frame led 02"));
}

static void late_ticks_do_not_shift_the_grid(void **state)
{
	static const unsigned rates[] = {1, 7, 60, 144};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		stage_open(scratch_text(STAGE_LIGHTS "[ledd]\nfps = %u\n", rates[i]));
		run_ok("play spin target=led");

		const uint64_t start = stage.now;

		for (uint64_t tick = 1; tick <= 20000; tick++) {
			const uint64_t due = show_next_tick(stage.show);

			assert_int_equal(due, start + tick * SECOND / rates[i]);
			show_tick(stage.show, due + tick * 37 % 5000);
		}
	}
}

static void a_stall_is_not_made_up_for(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("play spin");
	stage.now += 60 * SECOND;
	assert_int_equal(stage_pass(SECOND), 101);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_frame_is_rgb_whatever_the_wiring),
		cmocka_unit_test(a_bad_frame_leaves_the_last_one),
		cmocka_unit_test(a_silent_or_dead_sender_gives_way_and_mute_stays),
		cmocka_unit_test(timeout_0_holds_until_release_or_disconnection),
		cmocka_unit_test(two_senders_keep_their_places),
		cmocka_unit_test(a_sender_stays_hidden_on_a_device_until_that_is_switched_on),
		cmocka_unit_test(a_fast_sender_loses_frames_but_not_its_last),
		cmocka_unit_test(a_slow_bus_gets_the_newest_picture),
		cmocka_unit_test(a_queued_sender_waits_for_each_tick),
		cmocka_unit_test(late_ticks_do_not_shift_the_grid),
		cmocka_unit_test(a_stall_is_not_made_up_for),
	};

	return run_on_stage(tests);
}
