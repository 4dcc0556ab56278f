/* ledd's server and ledctl's commands on simulated buses, in virtual time and without threads. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* The product has a macro of this name too. */
#undef fail

#include "protocol/server.h"
#include "rig/scratch.h"
#include "rig/sim_inside.h"
#include "util/clock.h"

#define WORLD_BUSES 2
#define FIRST_BUS 901
#define USUAL_REXT 4000
/* Gives just under 15 mA. */
#define SN3218_REXT 5070

/* One of each chip. Its device is named after its part. */
struct board {
	const char *part;
	unsigned bus;
	uint8_t address;
	unsigned pins;
	double step_ma; /* of its current, with the usual rext; 0 if the resistor alone sets it */
};

enum {
#define PART(id, ...) id,
#include "rig/parts.def"
#undef PART
	BOARDS,
	IS31 = IS31FL3196A, /* the first that cannot be read */
	/* These have an engine, and a register for their current. */
	ENGINE_BOARDS = SN3218,
};

extern const struct board boards[BOARDS];

struct wire {
	struct sim_bus *sim;
	bool missing;
	bool stuck;
	uint64_t idle_until; /* its worker gets no turn before this */
	/* After so many more transfers, so many fail. A failing write may arrive, also in part. */
	unsigned good_transfers;
	unsigned bad_transfers;
	unsigned cut_power_in; /* transfers, or 0 */
};

struct world {
	uint64_t now;
	uint64_t random;
	struct wire wires[WORLD_BUSES];
	struct show *show;
	unsigned rext_ohms[BOARDS];
	unsigned unnamed_rext; /* boards whose resistor no file or command names */
	const char *file;      /* the name of ledd's configuration */
	bool is_cut_off;       /* no transfer reaches a bus */

	/* Since world_clear(). */
	unsigned ticks;
	unsigned transfers[BOARDS];
	unsigned writes[BOARDS];
	unsigned write_bits[BOARDS];

	struct error reply; /* the last one: "ok", or its message */
	unsigned replies;
	/* A reply has the tag that was set when its request was sent. */
	unsigned request_tag;
	unsigned reply_tag;

	/* Each may be NULL. The second is told when a chip has taken its new settings. */
	void (*after_transfer)(unsigned board);
	void (*after_settings)(unsigned board);
	void (*after_reply)(const struct answer *answer);
	void (*after_change)(void);  /* whenever ledd's layers may have changed */
	void (*after_restore)(void); /* when a new ledd has its first picture */
};

extern struct world world;

int world_set_up(void **state);
int world_tear_down(void **state);
#define run_in_world(tests) cmocka_run_group_tests(tests, world_set_up, world_tear_down)

/* world_bus.c: the chips. */
/* Chips fresh from power-on, of which nothing is remembered. */
void world_new(uint64_t seed);
void world_fit_rext(unsigned board, unsigned ohms);
unsigned world_least_rext(unsigned board);
/* Whether the board has a resistor, and its user knows it. */
bool world_names_rext(unsigned board);
void world_inject(unsigned board, int change, int argument);
/* Returns how many there are. */
unsigned world_pins(unsigned board, struct sim_pin pins[SIM_MAX_PINS]);
struct sim_pin world_pin(unsigned board, unsigned pin);
double world_ma(unsigned board, unsigned pin);
/* Starts the counts, peaks and troughs anew. Fails if anything forbidden was sent. */
void world_clear(void);
/* Below `limit`. */
unsigned world_random(unsigned limit);
#define world_pick(list) ((list)[world_random(ARRAY_SIZE(list))])

/* Its [device] section, with these lines, and a [light] "PART-ring" of its first two pixels. */
const char *world_device(unsigned board, const char *lines);

/* world_foreign.c: another driver. */
/* Leaves the chip with random levels, currents and modes. */
void world_run_other_driver(unsigned board);

/* world_folder.c: the files. */
int world_create_folder(void);
int world_remove_folder(void);
const char *world_path(const char *name);
void world_write_file(const char *name, const char *text);
void world_delete_runtime_folder(void);
void world_delete_layers(void);
void world_delete_remembered(void);
/* The second puts the runtime folder back as it was at the first. */
void world_take_snapshot(void);
void world_restore_snapshot(void);

/* world_ledctl.c: commands without ledd. */
struct world_command {
	const char *file;   /* the name of a configuration, or NULL */
	const char *device; /* what follows -d, or NULL */
	const char *line;
	uint64_t patience; /* how long it may stay in the foreground before it gets a signal */
	/* Unless this is 0, the signal is SIGKILL, and comes after so many transfers at most. */
	unsigned killed_after;
	char **json; /* unless NULL, it runs with --json, and this gets its output to free */
};

/* Returns 0 or a negative errno, -EINTR if it was killed. The message is in `world.reply`. */
int world_ledctl(const struct world_command *command);
/* A command's output is hidden. Whoever fails a test in the middle of one calls this first. */
void world_show_output(void);

/* world_ledd.c: the daemon. */
void world_start(const char *ini);
void world_reload(const char *ini);
void world_stop(void);
void world_kill(void);
/* Goes on until just after that many more transfers, or for the time at most, and then kills it. */
void world_kill_within(unsigned transfers, uint64_t duration);
/* A client closes its connection, and another takes its place. */
void world_reconnect(void);
/* Gives the request's message, or "" if it succeeded. */
const char *world_try(const char *line);
/* The same for one that must succeed, and then reach the chips. */
void world_ask(const char *line);
/* With the ticks and the health checks that fall due. */
void world_pass(uint64_t duration);
/* Whether every chip has confirmed the present picture. */
bool world_is_settled(void);
unsigned world_waiting_clients(void);
/* The index of a configured board's device. */
size_t world_index(unsigned board);
const struct output *world_output(unsigned board);
/* The topmost of that name. */
const struct layer *world_layer(const char *name);

/* world_light.c: what a level should give. */
struct world_range {
	double least_ma;
	double most_ma;
};

/* The highest current that the board can give without passing the one asked for. */
double world_round_current(unsigned board, double asked_ma);
/* What the chip makes of its `current` setting. */
double world_current_ma(unsigned board);
/* With the present brightness and budget scale, and room for the registers' rounding. Pins count
 * from 0. */
struct world_range world_expected(unsigned board, unsigned pin, uint16_t level);
