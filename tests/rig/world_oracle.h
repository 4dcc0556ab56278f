/*
 * What the user has asked for, and so what the pins may carry. The oracle is told of each event,
 * and reads none of the product's settings or files. Sets of boards have a bit for each.
 */
#pragma once

#include "rig/world_seeds.h"

#define ALL_BOARDS ((1U << BOARDS) - 1)
#define ALL_PINS UINT64_MAX

/* The limits that a configuration or a command line gives. */
struct oracle_limits {
	unsigned boards;	   /* those that share the budget */
	double budget_ma;	   /* INFINITY if there is none */
	double current_ma[BOARDS]; /* 0 if it is not named */
};

/* Begins to check every transfer and reply of a new world. */
void oracle_begin(void);

/* A program starts, which may write to these boards. */
void oracle_program_starts(const struct oracle_limits *limits, unsigned boards_in_reach);
/* The program sets no light, though it may write back what a read has cleared. */
void oracle_program_only_reads(void);
/* The program's limit for this board must have been saved by this time. */
void oracle_expect_saved(unsigned board);
/* The chip must keep to the program's limit from this time on. */
void oracle_expect_applied(unsigned board);
/* The chips must keep to the program's budget from this time on. */
void oracle_expect_budget(void);

/* Has ledd reload these files, whose limits are given. */
void oracle_reload(const char *ini, const struct oracle_limits *limits);
/* Sends ledd a request, whose "ok" says that these boards show it. Returns as world_try(). */
const char *oracle_request(const char *line, unsigned named_boards);
/* Lowers the limits to what ledd must have reached by this time. */
void oracle_follow_ledd(void);
/* Called before ledd is stopped or killed. */
void oracle_ledd_ends(bool is_killed);
/* Fails unless the chips that reloads have removed are dark. */
void oracle_expect_removed_dark(void);

void oracle_state_is_deleted(void);

/* No pin may pass the light that the other driver leaves, until a command names it. */
void oracle_run_other_driver(unsigned board);
void oracle_pins_are_named(unsigned board, uint64_t pins);
