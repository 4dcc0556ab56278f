/* A source that blocks, as on a dead network mount. */
#include <poll.h>
#include <semaphore.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "machine/sampler.h"
#include "rig/fixture_show.h"

static sem_t release;

static int read_when_released(struct probe *probe, struct reading *reading)
{
	(void)probe;
	sem_wait(&release);
	reading->number = 1;
	return 0;
}

static int read_at_once(struct probe *probe, struct reading *reading)
{
	(void)probe;
	reading->number = 2;
	return 0;
}

static void wait_for_reading(int ready_fd)
{
	eventfd_t count = 0;

	assert_int_equal(poll(&(struct pollfd){ready_fd, POLLIN, 0}, 1, 60000), 1);
	assert_int_equal(eventfd_read(ready_fd, &count), 0);
}

static void test_a_blocked_source_times_out_alone_and_returns(void **state)
{
	static const struct source_kind stuck = {.read = read_when_released, .may_block = true};
	static const struct source_kind sound = {.read = read_at_once, .may_block = true};
	const int ready_fd = eventfd(0, EFD_CLOEXEC);
	struct sampler *slow = sampler_new(&(struct source){.kind = &stuck}, "", ready_fd);
	struct sampler *quick = sampler_new(&(struct source){.kind = &sound}, "", ready_fd);
	struct reading reading;

	(void)state;
	sem_init(&release, 0, 0);
	sampler_ask(slow, 0);
	sampler_ask(quick, 0);
	wait_for_reading(ready_fd);
	assert_true(sampler_take(quick, 0, &reading));
	assert_float_equal(reading.number, 2, 0);

	assert_int_equal(sampler_deadline(slow), SAMPLER_PATIENCE);
	assert_false(sampler_take(slow, SAMPLER_PATIENCE - 1, &reading));
	assert_true(sampler_take(slow, SAMPLER_PATIENCE, &reading));
	assert_int_equal(reading.result, -ETIMEDOUT);
	sampler_ask(slow, MINUTE);
	assert_true(sampler_deadline(slow) == NEVER);

	/* The late answer is stale, and the next one counts. */
	sem_post(&release);
	wait_for_reading(ready_fd);
	assert_false(sampler_take(slow, MINUTE, &reading));
	sampler_ask(slow, MINUTE);
	sem_post(&release);
	wait_for_reading(ready_fd);
	assert_true(sampler_take(slow, MINUTE, &reading));
	assert_float_equal(reading.number, 1, 0);

	/* Freeing it does not wait for the source. */
	sampler_ask(slow, MINUTE);
	sampler_free(slow);
	sampler_free(quick);
	close(ready_fd);
	sem_post(&release);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_blocked_source_times_out_alone_and_returns),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
