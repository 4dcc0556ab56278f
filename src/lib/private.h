/*
 * What only ledctl and ledd need. Not installed, and free to change with every version.
 * A function that takes a device fails as the public ones do: a negative errno and chipctl_error().
 */
#pragma once

#include "lib/lights.h"
#include "lib/picture.h"
#include "util/simulation.h"

#pragma GCC visibility push(default)

/* The bits of enum chipctl_flag that report a fault. */
#define CHIPCTL_FAULTS (~((unsigned)CHIPCTL_FLAG_UNDER_VOLTAGE - 1))

struct chipctl_chip_info {
	const char *name;
	unsigned channels;
	unsigned pwm_bits;
	const uint8_t *addresses; /* ends with 0 */
	const char *current;	  /* its range, in words */
};

/* Describes the supported chips, from index 0. Returns false past the last. */
bool chipctl_chip_info(unsigned index, struct chipctl_chip_info *info);
/* Gives the runtime folder's path, and may `create` it. On failure `path` holds the reason. */
int chipctl_runtime_folder(char *path, size_t size, bool create);

/*
 * Works like chipctl_new(), but the handle's messages may also advise commands of ledctl, and its
 * commits leave chipctl_verify() to the caller.
 */
struct chipctl_device *chipctl_new_for_ledctl(void);

/* Puts a simulated chip in place of the real one. */
void chipctl_simulate(struct chipctl_device *device);
bool chipctl_is_simulated(const struct chipctl_device *device);
/* Gives the light of a simulated chip, as the levels that would make it. Needs no lock. */
int chipctl_simulated_levels(struct chipctl_device *device, uint16_t *levels);
int chipctl_simulated_pins(struct chipctl_device *device,
			   struct sim_pin pins[CHIPCTL_MAX_CHANNELS]);
/* Makes a simulated chip fail, or recover. Refuses a fault that this chip cannot have. */
int chipctl_inject(struct chipctl_device *device, enum sim_fault fault, int argument);

/* Has `trace` called with a line for each transfer. */
void chipctl_set_trace(struct chipctl_device *device, void (*trace)(const char *line));
void chipctl_set_lock_wait(struct chipctl_device *device, unsigned milliseconds);

/* Sets a setting from a configuration file, which yields to chipctl_set_setting(). */
int chipctl_configure(struct chipctl_device *device, const char *key, const char *value);
/* Has these channels rounded as one colour, and kept lit. All pixels are guessed, or none. */
void chipctl_add_pixel(struct chipctl_device *device, uint64_t channels, bool is_guessed);
/* Checks the settings against each other. `key`, unless NULL, is set to the one at fault. */
int chipctl_validate(struct chipctl_device *device, const char **key);
/* Whether a configuration file gives this setting another value than `device` was given. */
bool chipctl_overrides_configured(const struct chipctl_device *device, const char *key);
/* Puts into words the values that the setting at `index` takes. */
void chipctl_describe_setting(const struct chipctl_device *device, unsigned index, char *text,
			      size_t size);
bool chipctl_can(const struct chipctl_device *device, enum chipctl_ability ability);
/* Fails unless the chip can, and says which chips can. */
int chipctl_require(struct chipctl_device *device, enum chipctl_ability ability);
/* Fails unless the open chip still answers, with its ID if it has one. */
int chipctl_identify_again(struct chipctl_device *device);

struct chipctl_identity {
	char id[8]; /* "0x18", or "" if the chip has none, or has not been read */
	char version[8];
};

int chipctl_identity(struct chipctl_device *device, struct chipctl_identity *identity);

/* Returns the device's CHIP@BUS:ADDRESS. */
const char *chipctl_label(const struct chipctl_device *device);
/* Whether two names are of one bus, or share an adapter through a multiplexer. Follows links. */
bool chipctl_same_bus(const char *a, const char *b);
bool chipctl_same_place(const struct chipctl_device *a, const struct chipctl_device *b);
/* Gives `device` the settings that were given to `from`. Fails if that is another part. */
int chipctl_take_settings(struct chipctl_device *device, const struct chipctl_device *from);
/* Fails if `from` is another part than `device`, or was given a setting that differs from its. */
int chipctl_match_settings(struct chipctl_device *device, const struct chipctl_device *from);

/* Loads the chip's saved state, without a lock or a transfer. */
int chipctl_recall(struct chipctl_device *device);
/* Whether chipctl_get_level() can answer without opening, and no setting waits to be saved. */
bool chipctl_recall_suffices(const struct chipctl_device *device);
/* While `transient`, commits are not saved: the levels saved at closing are those from before. */
void chipctl_set_transient(struct chipctl_device *device, bool transient);
/* Returns the name of the program whose lock made the last opening fail, or "". */
const char *chipctl_holder(const struct chipctl_device *device);
bool chipctl_is_open(const struct chipctl_device *device);
/* Whether another program is waiting for the lock of the open device. */
bool chipctl_is_wanted(const struct chipctl_device *device);
/* Closes the device. The next opening goes by the levels and limits that others have left. */
int chipctl_lend(struct chipctl_device *device);

/* Returns a closed copy of the handle, for another thread, or NULL if memory is short. */
struct chipctl_device *chipctl_clone(const struct chipctl_device *device);
/* Takes over the configured settings and the pixels of a handle for the same part. */
void chipctl_reconfigure(struct chipctl_device *device, const struct chipctl_device *from);
/* Takes over the remembered settings of a handle for the same place, unless it is another part. */
void chipctl_take_remembered(struct chipctl_device *device, const struct chipctl_device *from);

enum chipctl_source {
	CHIPCTL_FROM_DEFAULT,
	CHIPCTL_FROM_STATE,
	CHIPCTL_FROM_CONFIGURATION,
	CHIPCTL_FROM_CALLER,
};

/* Tells where the value in force of one of the chip's settings comes from. */
enum chipctl_source chipctl_setting_source(const struct chipctl_device *device, unsigned index);
/* Returns a number, never 0, that two handles share if they have the same settings in force. */
uint32_t chipctl_settings_signature(const struct chipctl_device *device);
/* Returns the current, in uA, that the chip's steps and range make of `current`. */
uint32_t chipctl_current_in_effect(const struct chipctl_device *device);
/* Returns true, with the reason in `why`, if `rext` is below the datasheet's least. */
bool chipctl_rext_is_low(const struct chipctl_device *device, struct error *why);
/* Whether the chip has a resistor that nobody has named, so that the least legal one counts. */
bool chipctl_rext_is_assumed(const struct chipctl_device *device);

/*
 * Returns the average current, in uA, that was last noted, or else that the saved levels draw.
 * If none were saved, it is CHIPCTL_UNKNOWN_DRAW until the chip has been written.
 */
uint32_t chipctl_saved_draw(const struct chipctl_device *device);
/*
 * Saves what the open chip may be drawing, until the next commit, and also if we are killed.
 * The levels do not tell its next owner, who may have other settings, and they leave out a write
 * that failed. CHIPCTL_UNCOUNTED goes back to the levels.
 */
void chipctl_note_draw(struct chipctl_device *device, uint32_t draw);

enum chipctl_commit_part {
	CHIPCTL_COMMIT_DATA,
	CHIPCTL_COMMIT_LATCH,
	CHIPCTL_COMMIT_REST
};

/* Commits in three calls, so that several chips can be latched back to back. A failure ends it. */
int chipctl_commit_part(struct chipctl_device *device, enum chipctl_commit_part part);
/* Returns the bit-times of a frame in which all these channels change. Uses no bus. */
unsigned chipctl_frame_bits(const struct chipctl_device *device, uint64_t channels);

/*
 * Returns 1 if the chip has lost what it was sent. The next commit then sends it all again, as it
 * always does to a chip that cannot be read. Only with `may_restart` does that restart a pattern.
 */
int chipctl_verify(struct chipctl_device *device, bool may_restart);
/* Has the next commit send everything again, to a chip that is known to have been reset. */
void chipctl_forget(struct chipctl_device *device);
/*
 * Returns when chipctl_verify() should be allowed to restart a pattern: once it has run for `least`
 * microseconds, and again when it has then stopped in the dark. Returns 0 if any time will do.
 */
uint64_t chipctl_verify_time(const struct chipctl_device *device, uint64_t least);
/* Whether something awaits chipctl_save() that the chip's next owner could not read from it. */
bool chipctl_needs_save(const struct chipctl_device *device);
/* Writes the open device's saved state to its file, before chipctl_close(), or warns. */
void chipctl_save(struct chipctl_device *device);
/* Keeps flags from chipctl_status() that nobody has been told of, for its next caller. */
void chipctl_keep_flags(struct chipctl_device *device, unsigned flags);

struct chipctl_register_info {
	char name[16];
	uint8_t address;
	unsigned bytes;
	bool readable;
	bool clears_on_read;
	const struct chipctl_field *fields; /* NULL, or ends with a NULL name */
};

/* Describes the chip's registers, from index 0. Returns false past the last. */
bool chipctl_register_at(const struct chipctl_device *device, unsigned index,
			 struct chipctl_register_info *info);
/* Checks a read, or with `value` a write, without a transfer. Returns its width in bytes. */
int chipctl_check_register(struct chipctl_device *device, const char *name, const uint16_t *value);

enum chipctl_presence {
	CHIPCTL_IDENTIFIED, /* its ID fits `chip` */
	CHIPCTL_ANSWERS,    /* something answers where `chip`, which has no ID, would be */
	CHIPCTL_FOREIGN,    /* something answers with another ID than that of `chip` */
	CHIPCTL_CLAIMED,    /* a kernel driver owns the address */
	CHIPCTL_UNTESTED,   /* the adapter has no harmless way to ask */
};

struct chipctl_finding {
	uint8_t address;
	enum chipctl_presence presence;
	const char *chip;
	unsigned lookalikes; /* a bit for each other chip that it may be, by its index */
	char doubt[160];     /* what cannot be told apart, or "" */
	char front_bus[16];  /* the bus that it is wired to, if that is in front of a multiplexer */
};

/*
 * Looks at the supported chips' addresses on the device's "bus", and returns the number found.
 * Only with `all` does it try those at which a probe could harm another device.
 */
int chipctl_detect(struct chipctl_device *device, bool all, struct chipctl_finding findings[128]);

#pragma GCC visibility pop
