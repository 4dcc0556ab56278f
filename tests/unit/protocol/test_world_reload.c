/* Reloads that come while a bus still has work to do. */
#include "rig/world.h"

#define BUS_DELAY (200 * MILLISECOND)

static double most_ma;
static unsigned replies;
static struct error job_reply;

static const char *device(unsigned board)
{
	return world_device(board, "current=15mA");
}

static void delay_bus_of(unsigned board)
{
	world.wires[boards[board].bus].idle_until = world.now + BUS_DELAY;
}

static void note_total(unsigned unused)
{
	struct sim_pin pins[SIM_MAX_PINS];
	double total = 0;

	(void)unused;
	for (unsigned board = 0; board < BOARDS; board++)
		for (unsigned i = world_pins(board, pins); i-- > 0;)
			total += pins[i].on_ma * pins[i].duty;
	most_ma = total > most_ma ? total : most_ma;
}

static void watch_total(void)
{
	most_ma = 0;
	world.after_transfer = note_total;
}

static void note_job_reply(const struct answer *answer)
{
	if (answer->followup == FOLLOWUP_JOB)
		job_reply = world.reply;
}

static void a_waiting_diagnosis_is_called_off_by_a_reload(void **state)
{
	(void)state;
	world_new(0);
	world_start(scratch_text("[ledd]\nbudget=60mA\n%s", device(AW21036)));
	watch_total();
	world.after_reply = note_job_reply;
	assert_string_equal(world_try("diagnose"), "");
	world_reload(scratch_text("[ledd]\nbudget=10mA\n%s", device(AW21036)));
	world_pass(BUS_DELAY);
	assert_string_equal(job_reply.text, "a reload came in between; try again");
	world_ask("set 1 255");
	assert_true(most_ma <= 10 && world_ma(AW21036, 1) > 9);
	assert_true(world_pin(AW21036, 2).peak_ma == 0);
}

static void a_connection_keeps_its_device_through_a_reload_and_gets_no_other(void **state)
{
	(void)state;
	world_new(0);
	world_start(scratch_text("%s%s", device(AW21036), device(AW21024)));
	world_ask("use aw21036");
	world_reload(scratch_text("%s%s", device(AW21024), device(AW21036)));
	world_pass(BUS_DELAY);
	world_ask("set 1 255");
	assert_true(world_ma(AW21036, 1) > 14 && world_ma(AW21024, 1) == 0);
	world_reload(device(AW21024));
	world_pass(BUS_DELAY);
	assert_string_equal(world_try("set 1 255"),
			    "a reload has removed this connection's device");
	assert_true(world_pin(AW21024, 1).peak_ma == 0);
	world_ask("use aw21024");
	world_ask("set 1 255");
	assert_true(world_ma(AW21024, 1) > 14);
}

static void a_removed_chip_goes_dark_before_another_gets_its_share(void **state)
{
	(void)state;
	world_new(0);
	world_start(scratch_text("[ledd]\nbudget=20mA\n%s%s", device(AW21036), device(AW21024)));
	world_ask("set aw21036:1 255");
	assert_true(world_ma(AW21036, 1) > 14);
	watch_total();
	delay_bus_of(AW21036);
	world_reload(scratch_text("[ledd]\nbudget=20mA\n%s", device(AW21024)));
	world_ask("set aw21024:1 255");
	world_pass(2 * BUS_DELAY);
	assert_true(world_ma(AW21036, 1) == 0 && world_ma(AW21024, 1) > 14);
	assert_true(most_ma <= 20);
}

static void expect_light(const struct answer *answer)
{
	assert_int_equal(answer->result, 0);
	assert_true(world_ma(AW21024, 1) > 14);
	replies++;
}

static void a_reply_waits_for_its_chip_when_the_devices_change_places(void **state)
{
	(void)state;
	world_new(0);
	world_start(scratch_text("%s%s", device(AW21036), device(AW21024)));
	world_pass(SECOND);
	delay_bus_of(AW21024);
	world_ask("set aw21024:1 255");
	world_reload(scratch_text("%s%s", device(AW21024), device(AW21036)));
	assert_int_equal(world_index(AW21024), 0);

	const unsigned waiting = world_waiting_clients();

	assert_true(waiting > 0);
	world.after_reply = expect_light;
	world_pass(2 * BUS_DELAY);
	assert_int_equal(replies, waiting);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_waiting_diagnosis_is_called_off_by_a_reload),
		cmocka_unit_test(a_connection_keeps_its_device_through_a_reload_and_gets_no_other),
		cmocka_unit_test(a_removed_chip_goes_dark_before_another_gets_its_share),
		cmocka_unit_test(a_reply_waits_for_its_chip_when_the_devices_change_places),
	};

	return run_in_world(tests);
}
