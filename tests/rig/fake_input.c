/*
 * fake-input create CODE...      makes its output an input device with these keys and axes
 * fake-input send CODE=VALUE...  writes these events, each with a report of its own
 *
 * The output is /dev/uinput, or a FIFO for libfake-i2c.so. The device lasts while that stays open.
 * A code is a name such as KEY_A.
 */
#include "rig/fake_input.h"

#include <err.h>
#include <libevdev-1.0/libevdev/libevdev.h>
#include <linux/uinput.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "util/clock.h"

static struct input_event event_of(char *word)
{
	const char *name = strsep(&word, "=");
	const int type = libevdev_event_type_from_code_name(name);
	const struct timespec now = clock_timespec(clock_now());

	if (type < 0)
		errx(2, "there is no code %s", name);
	return (struct input_event){.input_event_sec = now.tv_sec,
				    .input_event_usec = now.tv_nsec / 1000,
				    .type = type,
				    .code = libevdev_event_code_from_code_name(name),
				    .value = word ? (int)strtol(word, NULL, 10) : 0};
}

static void set_bit(unsigned long *words, unsigned bit)
{
	words[bit / (8 * sizeof(long))] |= 1UL << (bit % (8 * sizeof(long)));
}

static int describe_fifo(FILE *file, char **words)
{
	struct fake_input input = {0};

	for (; *words; words++) {
		const struct input_event event = event_of(*words);

		set_bit(input.bits[0], event.type);
		set_bit(input.bits[event.type], event.code);
	}
	fwrite(&input, sizeof(input), 1, file);
	return fclose(file) != 0;
}

/* Only keys and relative axes. */
static int create_uinput(char **words)
{
	const struct uinput_setup setup = {.name = FAKE_INPUT_NAME};

	for (; *words; words++) {
		const struct input_event event = event_of(*words);

		ioctl(STDOUT_FILENO, UI_SET_EVBIT, event.type);
		ioctl(STDOUT_FILENO, event.type == EV_KEY ? UI_SET_KEYBIT : UI_SET_RELBIT,
		      event.code);
	}
	if (ioctl(STDOUT_FILENO, UI_DEV_SETUP, &setup) < 0 ||
	    ioctl(STDOUT_FILENO, UI_DEV_CREATE) < 0)
		err(1, "cannot create the device");
	return 0;
}

static int send_events(char **words)
{
	for (; *words; words++) {
		const struct input_event event = event_of(*words);
		struct input_event pair[] = {event, event};

		pair[1].type = pair[1].code = pair[1].value = 0;
		if (write(STDOUT_FILENO, pair, sizeof(pair)) < 0)
			err(1, "cannot send");
	}
	return 0;
}

int main(int argc, char **argv)
{
	if (argc > 2 && strcmp(argv[1], "send") == 0)
		return send_events(argv + 2);
	if (argc < 3 || strcmp(argv[1], "create") != 0)
		errx(2, "usage: fake-input create CODE... | send CODE=VALUE...");

	FILE *description = fake_input_open(STDOUT_FILENO, "we");

	return description ? describe_fifo(description, argv + 2) : create_uinput(argv + 2);
}
