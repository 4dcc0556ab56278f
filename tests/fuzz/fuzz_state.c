/*
 * A device's saved state. What is accepted is written back the same, and on a chip model it keeps
 * every pin within the `current` of the command that finds it.
 */
#include "lib/device/device.h"
#undef fail

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/check.h"
#include "rig/fixture.h"

#define MAX_MA 10.001

static int parse(const struct chip *chip, const char *text, struct saved_state *saved,
		 struct error *error)
{
	char *copy = strdup(text);
	const int result = saved_state_parse(chip, copy, saved, error);

	free(copy);
	return result;
}

static void require_round_trip(const struct chip *chip, const struct saved_state *saved)
{
	char first[STATE_SIZE];
	char second[STATE_SIZE];
	struct saved_state again = {0};
	struct error error = {0};

	saved_state_format(chip, saved, first);
	parse(chip, first, &again, &error);
	require_same_text(error.text, "");
	saved_state_format(chip, &again, second);
	require_same_text(first, second);
	free(again.kept);
}

static void leave_file(const struct fixture *fixture, const char *text)
{
	char path[sizeof(fixture->folder) + sizeof(fixture->device->store.state_name)];

	snprintf(path, sizeof(path), "%s/%s", fixture->folder, fixture->device->store.state_name);

	FILE *file = fopen(path, "we");

	require(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static void drive_chip(const struct chip *chip, const char *text)
{
	/* A wrong resistor would be the file's lie about the board, which nothing can see through.
	 */
	const char *given = chip->fixed_current	       ? "current=10mA,rext=7.601k"
			    : chip->detection_register ? "current=10mA,rext=4k"
						       : "current=10mA";
	void *state = NULL;

	require(fixture_setup(&state) == 0);

	struct fixture *fixture = state;

	require(chipctl_close(fixture_start(fixture, chip->name, given)) == 0);
	leave_file(fixture, text);
	if (fixture_try_reopen(fixture, given) < 0 || chipctl_commit(fixture->device) < 0 ||
	    chipctl_set_level(fixture->device, 1, CHIPCTL_LEVEL_MAX) < 0 ||
	    chipctl_commit(fixture->device) < 0)
		require_message(chipctl_error(fixture->device));
	require(fixture_peak_ma(fixture) <= MAX_MA);
	/* A saved program may itself do what the datasheet forbids. */
	sim_clear_records(fixture->sim, fixture->now);
	fixture_teardown(&state);
}

static const struct chip *chip_named_in(const char *text)
{
	for (unsigned i = 1; chip_at(i); i++)
		if (strstr(text, chip_at(i)->name))
			return chip_at(i);
	return chip_at(0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = input_as_text(data, size);
	const struct chip *chip = chip_named_in(text);
	struct saved_state saved = {.flags = 7};
	struct error error = {0};

	if (parse(chip, text, &saved, &error) < 0) {
		require_message(error.text);
		require(saved.flags == 7 && !saved.light.known);
	} else {
		require_round_trip(chip, &saved);
		drive_chip(chip, text);
	}
	free(saved.kept);
	free(text);
	return 0;
}
