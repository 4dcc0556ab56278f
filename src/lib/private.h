/* What only ledctl and ledd need. Not installed, and free to change with every version. */
#pragma once

#include <stdbool.h>

#include "lib/picture.h"

#pragma GCC visibility push(default)

#define CHIPCTL_FAULTS (~((unsigned)CHIPCTL_FLAG_UNDER_VOLTAGE - 1))

/* The name of one enum chipctl_flag, or NULL. */
const char *chipctl_flag_name(unsigned flag);

struct chipctl_chip_info {
	const char *name;
	unsigned channels;
	unsigned pwm_bits;
	const uint8_t *addresses; /* ends with 0 */
	const char *current;	  /* its range, in words */
};

bool chipctl_chip_info(unsigned index, struct chipctl_chip_info *info);

/* Creates the runtime folder if need be. On failure `path` holds the reason. */
int chipctl_runtime_folder(char *path, size_t size, bool create);

/* Puts a simulated chip in place of the real one. */
void chipctl_simulate(struct chipctl_device *device);
bool chipctl_is_simulated(const struct chipctl_device *device);
/* The light of a simulated chip, as the levels that would give it. Needs no lock. */
int chipctl_simulated_levels(struct chipctl_device *device, uint16_t *levels);

struct chipctl_pin {
	double on_ma;
	double duty;
};

int chipctl_simulated_pins(struct chipctl_device *device, struct chipctl_pin *pins);

enum chipctl_sim_fault {
	CHIPCTL_SIM_OPEN, /* these three take a pin */
	CHIPCTL_SIM_SHORT,
	CHIPCTL_SIM_GOOD,
	CHIPCTL_SIM_HEAT, /* takes degrees Celsius */
	CHIPCTL_SIM_POWER_LOSS,
	CHIPCTL_SIM_DIP,
	CHIPCTL_SIM_UNPLUG,
	CHIPCTL_SIM_PLUG,
	CHIPCTL_SIM_ENABLE, /* takes the pin's level */
};

int chipctl_inject(struct chipctl_device *device, enum chipctl_sim_fault fault, int argument);

/* Calls `trace` with a line for each transfer. */
void chipctl_set_trace(struct chipctl_device *device, void (*trace)(const char *line));
void chipctl_set_lock_wait(struct chipctl_device *device, unsigned milliseconds);

/* A setting from a configuration file: below chipctl_set_setting(), and not remembered. */
int chipctl_configure(struct chipctl_device *device, const char *key, const char *value);
/* Checks the settings against each other. `key`, unless NULL, is set to the one at fault. */
int chipctl_validate(struct chipctl_device *device, const char **key);

/* Whether a configuration file gives this setting another value than `device` was given. */
bool chipctl_overrides_configured(const struct chipctl_device *device, const char *key);
/* The values that a setting takes, in words. */
void chipctl_describe_setting(const struct chipctl_device *device, unsigned index, char *text,
			      size_t size);
/* Both fail if the chip lacks the function, and say which chips have it. */
int chipctl_check_diagnosis(struct chipctl_device *device);
int chipctl_check_programs(struct chipctl_device *device);

struct chipctl_identity {
	char id[8]; /* "0x18", or "" if it has none, or has not been read */
	char version[8];
};

int chipctl_identity(struct chipctl_device *device, struct chipctl_identity *identity);

/* CHIP@BUS:ADDRESS */
const char *chipctl_label(const struct chipctl_device *device);
/* Follows links, so that two names of one bus count as the same. */
bool chipctl_same_bus(const struct chipctl_device *a, const struct chipctl_device *b);
bool chipctl_same_place(const struct chipctl_device *a, const struct chipctl_device *b);
/* Both fail if `from` is another part. This one gives `device` the settings given to `from`... */
int chipctl_take_settings(struct chipctl_device *device, const struct chipctl_device *from);
/* ...and this one fails if any of them differs from the device's. */
int chipctl_match_settings(struct chipctl_device *device, const struct chipctl_device *from);

/* Loads what is remembered of the chip, without a lock or a transfer. */
int chipctl_recall(struct chipctl_device *device);
/* Whether chipctl_get_level() can answer, and nothing is left to remember, without opening. */
bool chipctl_recall_suffices(const struct chipctl_device *device);
/* Why the saved state was set aside, once; else NULL. */
const char *chipctl_take_warning(struct chipctl_device *device);
/* Later commits are not remembered: the levels saved at closing are the ones from before. */
void chipctl_set_transient(struct chipctl_device *device, bool transient);
/* Goes back to the remembered levels, as of the next commit. */
void chipctl_revert(struct chipctl_device *device);
/* The program whose lock made the last opening fail, or "". */
const char *chipctl_holder(const struct chipctl_device *device);
bool chipctl_is_open(const struct chipctl_device *device);

/* A closed copy, for another thread. NULL if memory is short. */
struct chipctl_device *chipctl_clone(const struct chipctl_device *device);
/* Takes over the configured settings of a handle for the same part. */
void chipctl_reconfigure(struct chipctl_device *device, const struct chipctl_device *from);

void chipctl_set_dimming(struct chipctl_device *device, struct chipctl_dimming dimming);
/* The average current of all pins in uA, from the register values that these levels would give. */
uint32_t chipctl_draw(const struct chipctl_device *device, const uint16_t *levels,
		      struct chipctl_dimming dimming);
/* The same of what is remembered. */
uint32_t chipctl_remembered_draw(const struct chipctl_device *device);
#define CHIPCTL_UNCOUNTED UINT32_MAX
/*
 * Remembers what the open chip may be drawing, until the next commit, and also if we are killed.
 * The levels do not tell its next owner, who may have other settings, and they leave out a write
 * that failed. CHIPCTL_UNCOUNTED goes back to the levels.
 */
void chipctl_note_draw(struct chipctl_device *device, uint32_t draw);
/* For a level that its layer has dimmed: what was asked for. Setting a level resets it. */
void chipctl_set_asked(struct chipctl_device *device, unsigned channel, uint16_t level);
uint16_t chipctl_asked(const struct chipctl_device *device, unsigned channel);

/* A commit in three calls, so that several chips can be latched back to back. A failure ends it. */
enum chipctl_commit_part {
	CHIPCTL_COMMIT_DATA,
	CHIPCTL_COMMIT_LATCH,
	CHIPCTL_COMMIT_REST
};

int chipctl_commit_part(struct chipctl_device *device, enum chipctl_commit_part part);
/* The bit-times of a frame in which all these channels change. Uses no bus. */
unsigned chipctl_frame_bits(const struct chipctl_device *device, uint64_t channels);

/*
 * Returns 1 if the chip has lost what it was sent. The next commit then sends it all again, as it
 * always does to a chip that cannot be read. Only with `may_restart` does that restart a pattern.
 */
int chipctl_verify(struct chipctl_device *device, bool may_restart);
/* The same for a chip that is known to have been reset. */
void chipctl_distrust(struct chipctl_device *device);
/*
 * When to allow that: the first start of a cycle once the pattern has run for `least`
 * microseconds, or 0 if any time will do.
 */
uint64_t chipctl_verify_time(const struct chipctl_device *device, uint64_t least);
/* Whether the state has something new that a successor could not read from the chip. */
bool chipctl_has_new_notes(const struct chipctl_device *device);
/* As closing does. */
int chipctl_save(struct chipctl_device *device);
/* Takes back what chipctl_status() gave and nobody has been told, for its next caller. */
void chipctl_keep_flags(struct chipctl_device *device, unsigned flags);
/* Bit-times that this device has taken on the wire. */
uint64_t chipctl_bits_sent(const struct chipctl_device *device);

struct chipctl_field {
	const char *name;
	uint16_t mask;
};

struct chipctl_register_info {
	char name[16];
	uint8_t address;
	unsigned bytes;
	bool readable;
	bool clears_on_read;
	const struct chipctl_field *fields; /* NULL, or ends with a NULL name */
};

/* The chip's registers, from index 0. */
bool chipctl_register_at(const struct chipctl_device *device, unsigned index,
			 struct chipctl_register_info *info);
/* Checks a read, or with `value` a write, without a transfer. Returns its width in bytes. */
int chipctl_check_register(struct chipctl_device *device, const char *name, const uint16_t *value);

enum chipctl_presence {
	CHIPCTL_IDENTIFIED, /* its ID fits `chip` */
	CHIPCTL_ANSWERS,    /* something answers where `chip`, which has no ID, would be */
	CHIPCTL_FOREIGN,    /* something else answers */
	CHIPCTL_CLAIMED,    /* by a kernel driver */
	CHIPCTL_UNTESTED,   /* the adapter has no harmless way to ask */
};

struct chipctl_finding {
	uint8_t address;
	enum chipctl_presence presence;
	const char *chip;
	char doubt[160]; /* what cannot be told apart, or "" */
};

/* Looks at the supported chips' addresses on the device's "bus". Returns the number found. */
int chipctl_detect(struct chipctl_device *device, struct chipctl_finding findings[128]);

#pragma GCC visibility pop
