/* A show in virtual time, with no bus behind it. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* The product has a macro of this name too. */
#undef fail

#include "protocol/request.h"
#include "rig/scratch.h"
#include "util/clock.h"

#define DAY (SECOND * 3600 * 24)

/* A ring of four pixels, one pixel, one with a white LED, and a single LED, on two chips. */
#define STAGE_TOP "[device top]\nchip = aw21036\nbus = sim\n"
#define STAGE_SIDE "[device side]\nchip = aw9120\nbus = sim\n"
#define STAGE_RING "[light ring]\nchannels = top:1-12\n"
#define STAGE_LIGHTS                                                                               \
	STAGE_TOP STAGE_SIDE STAGE_RING "[light dot]\nchannels = side:1-3\n"                       \
					"[light lamp]\nchannels = side:4-7\norder = rgbw\n"        \
					"[light led]\nchannels = side:8\norder = mono\n"

struct stage {
	struct show *show;
	struct session session;
	uint64_t now;
	char folder[64];
};

extern struct stage stage;

/* Group fixtures, which keep the runtime folder away from the machine's own. */
int stage_set_up(void **state);
int stage_tear_down(void **state);

/* Starts afresh, as ledd does. */
void stage_open(const char *ini);
void stage_reload(const char *ini);
/* The same from a file of these bytes. Gives its faults, a line each, or "". */
const char *stage_open_file(const char *bytes, size_t length);

/* Give the request's message, or "" if it succeeded. */
const char *stage_try_as(struct session *session, const char *line);
const char *stage_try(const char *line);
/* Lets time pass with the ticks that the show asks for, and counts them. */
unsigned stage_pass(uint64_t duration);

/* These give words joined by spaces, valid until the next call. */
const char *stage_shown(const char *target);
const char *stage_asked(const char *target);
const char *stage_layers(void); /* from the top, without those that fade out */
/* Of a one-channel target, up to 65535. */
unsigned stage_level(const char *target);

/* Gives `part` if the text has it, and else the text, for the failure's message. */
const char *stage_find(const char *text, const char *part);

#define run_ok(line) assert_string_equal(stage_try(line), "")
#define assert_has(text, part) assert_string_equal(stage_find(text, part), part)
#define assert_refused(line, part) assert_has(stage_try(line), part)
#define assert_shown(target, values) assert_string_equal(stage_shown(target), values)
#define assert_layers(names) assert_string_equal(stage_layers(), names)
#define assert_still() assert_true(show_next_tick(stage.show) == NEVER)
#define run_on_stage(tests) cmocka_run_group_tests(tests, stage_set_up, stage_tear_down)
