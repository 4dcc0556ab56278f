/* The inside of the public handle. */
#pragma once

#include "lib/bus/bus.h"
#include "lib/chips/chip.h"
#include "lib/private.h"

#define BUS_NAME_SIZE 256
/* What any chip needs after any write, or after its enable pin rises: the AW9120's start. */
#define MAX_SETTLE_US 5000

/* The light as asked for. */
struct light_state {
	bool known;
	uint16_t level[CHIPCTL_MAX_CHANNELS];
	uint16_t asked[CHIPCTL_MAX_CHANNELS];
	struct chipctl_dimming dimming;
	bool asleep;
	struct pattern patterns[MAX_PATTERNS];
	struct program program;
	/* For the next commit only. */
	bool restart;
	uint32_t fade_ms;
};

/* What outlasts a command, in the runtime folder. */
struct saved_state {
	struct settings settings;
	struct light_state light;
	bool has_draw;
	uint32_t draw;	/* uA; see chipctl_note_draw() */
	unsigned flags; /* cleared on the chip by our reading, and not reported yet */
	bool powered_down;
	bool written_by_hand[256];
	uint16_t notes[NOTE_COUNT];
	/* Those of `shadow_levels`, so that falls can go first. */
	uint16_t sent[CHIPCTL_MAX_CHANNELS];
};

struct chipctl_device {
	const struct chip *chip;
	char bus_name[BUS_NAME_SIZE];
	uint8_t address;
	bool address_as_decimal; /* it was written without 0x, in digits alone */
	bool force;
	bool simulate;
	char label[BUS_NAME_SIZE + 32];

	/* `settings` is the defaults, under the remembered, the configured and the given. */
	struct settings defaults;
	struct settings given;
	struct settings configured;
	struct settings settings;
	bool settings_checked;

	bool recalled;
	struct saved_state saved;
	bool saved_changed;
	bool transient;
	bool refused; /* the last commit, whose settings are then not to be remembered */

	struct bus bus;
	int folder_fd;
	int gpio_fd;
	char raised_gpio[GPIO_NAME_SIZE]; /* the line that we hold high */
	char state_name[96];
	char draw_file_name[96];
	struct draw_file *draw_file; /* NULL until a draw is noted */
	unsigned lock_wait_ms;
	char holder[BUS_HOLDER_SIZE];
	bool identified;
	bool has_read_back;
	/* We have written its enable bit, which would hide a reset that came just before. */
	bool needs_second_look;
	bool owes_restart;  /* a commit that was to start an engine has not got through */
	bool spares_engine; /* the next commit, if its patterns are those of the last */
	uint64_t engine_started_at;
	bool notes_changed;
	struct shadow cache;
	struct steps plan; /* of the commit that is under way */
	size_t first_latch;
	struct chipctl_identity identity;

	struct light_state light;

	void (*trace)(const char *line);
	uint64_t bits_sent;
	struct error error;
	bool has_warning;
	struct error warning;
};

/* Puts the device's label before the message, and passes a failure on. */
int device_blame(struct chipctl_device *device, int result);
void device_merge_settings(struct chipctl_device *device);
void device_copy_closed(struct chipctl_device *copy, const struct chipctl_device *device);
bool device_is_broadcast(const struct chipctl_device *device);
uint64_t device_now(struct chipctl_device *device);
int device_require_open(struct chipctl_device *device);
/* Open, and one chip rather than the broadcast address. */
int device_require_chip(struct chipctl_device *device);
/* The same, and the channels are its own, and at least one. */
int device_require_channels(struct chipctl_device *device, uint64_t channels);
/* The error says "cannot `function`", and which chips can. */
int device_require_function(struct chipctl_device *device, bool (*has)(const struct chip *chip),
			    const char *function);
/* Does nothing if the line of the present settings is high already. */
int device_raise_enable(struct chipctl_device *device);
void device_release_enable(struct chipctl_device *device);
/* Opens the bus, real or simulated, at no address yet. */
int device_connect(struct chipctl_device *device);
void device_disconnect(struct chipctl_device *device);
/* The part of opening that follows the lock. */
int device_start(struct chipctl_device *device);
/* Distrusts all that we know of the chip, its identity too. */
void device_forget(struct chipctl_device *device);

/* Transfers of whole registers, traced and counted. A failure calls device_forget(). */
int device_write(struct chipctl_device *device, unsigned address, const uint16_t *values,
		 size_t count);
int device_read(struct chipctl_device *device, unsigned address, uint16_t *values, size_t count);
int device_probe(struct chipctl_device *device);
int device_check_id(struct chipctl_device *device);
/* These two do nothing if it was done, and nothing has failed since. */
int device_identify(struct chipctl_device *device);
int device_read_back(struct chipctl_device *device);

/* Starts them from what the chip holds. */
int device_begin_steps(struct chipctl_device *device, struct steps *steps);
/* Sends a driver's steps in the fewest bits. */
int device_run_steps(struct chipctl_device *device, const struct steps *steps);
/* The same in parts, from `first` to before `end`, and then the second function. */
int device_run_part(struct chipctl_device *device, const struct steps *steps, size_t first,
		    size_t end);
void device_steps_done(struct chipctl_device *device, const struct steps *steps);

int device_need_levels(struct chipctl_device *device);
void device_want(const struct chipctl_device *device, const struct light_state *light,
		 struct wanted *wanted);
uint16_t device_duty(const struct chipctl_device *device, const struct wanted *wanted,
		     struct chipctl_dimming dimming, uint16_t level);
uint32_t device_draw(const struct chipctl_device *device, const struct light_state *light);
int device_lay_picture(const struct chipctl_device *device, const struct chipctl_picture *picture,
		       struct light_state *light, struct error *error);
uint16_t device_level_of_light(const struct chipctl_device *device, double light);
void device_remember_levels(struct chipctl_device *device);

void light_take_back(struct light_state *light, uint64_t channels);
/* Returns whether it starts an engine, rather than joining one that runs. */
int device_place_pattern(const struct chipctl_device *device, struct light_state *light,
			 const struct pattern *added, struct error *error);
int device_refuse_busy(const struct chipctl_device *device, const char *reason, uint64_t channels,
		       struct error *error);
/* A pattern with a count gives its channels up once its time is over. */
void device_end_counted_patterns(struct chipctl_device *device);
void device_time_patterns(struct chipctl_device *device);
/* A steady level wins over a pattern that would take its channel along. */
void device_yield_to_levels(struct chipctl_device *device);

/* A descriptor of the runtime folder, or -ENOENT if there is none and `create` is false. */
int runtime_open(bool create, char *path, size_t size, struct error *error);

void state_name_files(struct chipctl_device *device);
/* A damaged file counts as none. Whoever `holds_lock` sets it aside, and clears a draw file away.
 */
int state_load(struct chipctl_device *device, int folder_fd, bool holds_lock);
int state_save(struct chipctl_device *device);
/* Saves what has changed, which leaves no need for the draw file. */
int state_close(struct chipctl_device *device);
/* The text of a state file. */
int state_parse(const struct chip *chip, char *text, struct saved_state *saved,
		struct error *error);
void state_format(const struct chip *chip, const struct saved_state *saved, char *text,
		  size_t size);

/* Sets the draw and the sent levels. Fails as state_file_read() does. */
int draw_file_read(const struct chipctl_device *device, int folder_fd, struct saved_state *saved);
void draw_file_note_sent(struct chipctl_device *device);
/* Leaves the file. */
void draw_file_unmap(struct chipctl_device *device);
