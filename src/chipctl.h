/*
 * libchipctl drives I2C LED driver chips through /dev/i2c-N.
 *
 *	struct chipctl_device *led = chipctl_new();
 *
 *	if (chipctl_select(led, "aw21036@1:0x34,rext=4k,current=15mA") < 0 ||
 *	    chipctl_open(led) < 0 || chipctl_set_level(led, 1, CHIPCTL_LEVEL_MAX) < 0 ||
 *	    chipctl_commit(led) < 0)
 *		fprintf(stderr, "%s\n", chipctl_error(led));
 *	chipctl_free(led);
 *
 * A function that returns int gives 0 or more on success. On failure it gives a negative errno,
 * leaves its outputs alone, and chipctl_error() says what happened. -EINVAL always means bad
 * input, and that nothing was sent. One thread at a time may use a device.
 *
 * SPDX-License-Identifier: MIT
 */
#ifndef CHIPCTL_H
#define CHIPCTL_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

/* A level is a brightness before gamma. The 8-bit level n is n * 257. */
#define CHIPCTL_LEVEL_MAX 65535

/* A set of channels is a uint64_t with this bit for each. */
#define CHIPCTL_CHANNEL(number) (UINT64_C(1) << ((number)-1))

#define CHIPCTL_PROGRAM_WORDS 256
/* Enough for the value of any setting. */
#define CHIPCTL_SETTING_SIZE 768

/* What chipctl_status() reports. */
enum chipctl_flag {
	CHIPCTL_FLAG_STANDBY = 1 << 0,
	CHIPCTL_FLAG_POWER_ON = 1 << 1,
	CHIPCTL_FLAG_PATTERN_RUNNING = 1 << 2,
	CHIPCTL_FLAG_PATTERN_ENDED = 1 << 3,
	/* The rest are faults. */
	CHIPCTL_FLAG_UNDER_VOLTAGE = 1 << 4,
	CHIPCTL_FLAG_OVER_TEMPERATURE = 1 << 5,
	CHIPCTL_FLAG_THERMAL_ROLL_OFF = 1 << 6,
	CHIPCTL_FLAG_REXT_OPEN = 1 << 7,
	CHIPCTL_FLAG_REXT_SHORT = 1 << 8 /* or over-current */
};

enum chipctl_program_control {
	CHIPCTL_PROGRAM_HOLD, /* its pins keep their levels */
	CHIPCTL_PROGRAM_RESUME,
	CHIPCTL_PROGRAM_STEP,	/* runs one instruction, and holds */
	CHIPCTL_PROGRAM_REPEAT, /* the same without moving on */
	CHIPCTL_PROGRAM_CLEAR	/* darkens its pins, and empties the memory */
};

struct chipctl_device;

const char *chipctl_version(void);

/* The supported chips, from index 0; NULL past the last. */
const char *chipctl_chip_name(unsigned index);

/* NULL if memory is short. */
struct chipctl_device *chipctl_new(void);
/* Closes the device first. The light stays as it is. Takes NULL. */
void chipctl_free(struct chipctl_device *device);
/* The last failure, with its remedy. Valid until the next call with this device. */
const char *chipctl_error(const struct chipctl_device *device);
/*
 * Why a call that succeeded did less than was asked, such as a pattern that does not run. Gives the
 * latest warning once, and else NULL. Valid until the next call with this device.
 */
const char *chipctl_take_warning(struct chipctl_device *device);
/* Has every warning passed to `handler` instead, which must not use the device. NULL ends that. */
void chipctl_set_warning_handler(struct chipctl_device *device,
				 void (*handler)(void *context, const char *text), void *context);

/* Says which chip this is: CHIP@BUS[:ADDRESS][,KEY=VALUE...], as for ledctl -d. */
int chipctl_select(struct chipctl_device *device, const char *description);

/*
 * A setting such as "current" = "15mA". It reaches the chip with the next commit, and is remembered
 * for later users of the chip. "chip", "bus", "address" and "force" can be set while the device is
 * closed; "chip" comes first, and clears all others.
 */
int chipctl_set_setting(struct chipctl_device *device, const char *key, const char *value);
int chipctl_get_setting(struct chipctl_device *device, const char *key, char *value, size_t size);

/* The keys of the selected chip's settings, from index 0; NULL past the last. */
const char *chipctl_setting_key(const struct chipctl_device *device, unsigned index);

/* 0 until a chip is selected. */
unsigned chipctl_channel_count(const struct chipctl_device *device);

/*
 * Locks the chip, recalls its settings and levels, and checks its ID. Writes no data, and so
 * leaves the light alone. Waits up to 4 s for each other holder, then fails with -EBUSY.
 */
int chipctl_open(struct chipctl_device *device);
/* Saves the settings and the committed levels, and unlocks the chip, even if saving fails. */
int chipctl_close(struct chipctl_device *device);

/*
 * Channels count from 1, as the pins do. A level shows after chipctl_commit(). Setting one
 * wakes the chip, and takes the channel back from a pattern or program.
 */
int chipctl_set_level(struct chipctl_device *device, unsigned channel, uint16_t level);
/* Sets `count` channels from `first` on: all, or on failure none. */
int chipctl_set_levels(struct chipctl_device *device, unsigned first, const uint16_t *levels,
		       size_t count);
int chipctl_get_level(struct chipctl_device *device, unsigned channel, uint16_t *level);
/* Brings the chip, whatever it holds, to the settings and levels. After a failure, try again. */
int chipctl_commit(struct chipctl_device *device);

/*
 * From the next commit, the chip's own engine cycles these channels between dark and their levels,
 * `repeat` times or with 0 for ever. The times are rise, on, fall and off, and are changed to the
 * nearest that the chip has. Set the levels first: a channel at level 0 stays out, and if all do,
 * chipctl_take_warning() says so.
 */
int chipctl_start_pattern(struct chipctl_device *device, uint64_t channels, uint32_t times_ms[4],
			  unsigned repeat);
/* AW9120: the next commit lets the chip ramp to the new levels. */
int chipctl_fade(struct chipctl_device *device, uint32_t time_ms);

/* AW9120: from the next commit, this program drives these channels. */
int chipctl_start_program(struct chipctl_device *device, uint64_t channels, const uint16_t *words,
			  size_t count, unsigned start);
/* These act at once, like all that follow. Reading pauses a running program. */
int chipctl_control_program(struct chipctl_device *device, enum chipctl_program_control control);
int chipctl_read_program(struct chipctl_device *device, uint16_t words[CHIPCTL_PROGRAM_WORDS]);

/* Standby keeps the levels, and a reset forgets them. The settings outlast both. */
int chipctl_sleep(struct chipctl_device *device);
int chipctl_wake(struct chipctl_device *device);
int chipctl_reset(struct chipctl_device *device);
/* Sleeps, and pulls "enable-gpio" low until its next use, unless another chip needs the line. */
int chipctl_power_down(struct chipctl_device *device);

/* AW210xx: lights every pin at 1 mA for a moment, and then restores the light. */
int chipctl_diagnose(struct chipctl_device *device, uint64_t *open, uint64_t *shorted);

/* Flags that the chip shows now, or has shown since the last report: enum chipctl_flag. */
int chipctl_status(struct chipctl_device *device, unsigned *flags);
/* The name of one enum chipctl_flag, such as "over-temperature", or NULL. */
const char *chipctl_flag_name(unsigned flag);

/*
 * `name` is an address ("0x6e"), a register ("GCCR") or a field ("GCR.CHIPEN").
 * A write goes round the `current` limit, and lasts until a commit needs that register.
 */
int chipctl_read_register(struct chipctl_device *device, const char *name, uint16_t *value);
int chipctl_write_register(struct chipctl_device *device, const char *name, uint16_t value);

/* While ledd runs, it holds the chips. A client asks it for light; see ledd-protocol(7). */
struct chipctl_client;

/* NULL if memory is short, which the next three functions take. */
struct chipctl_client *chipctl_client_new(void);
void chipctl_client_free(struct chipctl_client *client);
const char *chipctl_client_error(const struct chipctl_client *client);
/* Connects, or connects again. With a NULL path it looks where ledctl does. */
int chipctl_client_connect(struct chipctl_client *client, const char *path);
/*
 * Sends one request, such as "play alert", and waits for its answer. `json`, unless NULL, is set to
 * the answer's JSON or to NULL. That text is valid until the next call with this client.
 */
int chipctl_client_request(struct chipctl_client *client, const char *request, const char **json);
/* Sends a frame with a level for each LED of the target. A later call reports a refusal of it. */
int chipctl_client_frame(struct chipctl_client *client, const char *target, const uint16_t *levels,
			 size_t count);
/* For poll(): readable when ledd has sent more, or has gone. -1 while there is no connection. */
int chipctl_client_fd(const struct chipctl_client *client);
/*
 * Takes the next line that ledd has sent unasked, or gives -EAGAIN. After "watch" or "subscribe", a
 * client only receives.
 */
int chipctl_client_receive(struct chipctl_client *client, const char **json);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
