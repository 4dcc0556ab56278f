#include "rig/world_user.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "rig/world_faults.h"
#include "rig/world_memory.h"
#include "util/text.h"

/* A chip is ready by then, whatever a killed program last sent it. */
#define START_TIME (10 * MILLISECOND)

struct file {
	const char *name;
	char text[4096];
	struct oracle_limits limits;
	bool has_startup_scene;
	bool remembers;
};

struct named_target {
	char text[32];
	unsigned boards;
	uint64_t pins; /* on each of them */
};

static struct {
	struct file files[2];
	struct file *file; /* the one in use */
	bool diagnoses;
} user;

unsigned user_boards(void)
{
	return user.file->limits.boards;
}

unsigned user_any_board(void)
{
	unsigned board = world_random(BOARDS);

	while (!(user_boards() >> board & 1))
		board = (board + 1) % BOARDS;
	return board;
}

/* Picks a current, and gives it with the board's rext, if known, as settings joined by `separator`.
 */
static const char *any_limit(unsigned board, char separator, struct oracle_limits *limits)
{
	const unsigned least = board < SN3218 ? 5
			       : world_names_rext(board)
				       ? (unsigned)ceil(world_round_current(board, 0))
				       : 38;
	const unsigned current = least + world_random(16);

	limits->current_ma[board] = current;
	if (!world_names_rext(board))
		return scratch_text("current=%umA", current);
	return scratch_text("current=%umA%crext=%gk", current, separator,
			    world.rext_ohms[board] / 1000.0);
}

static const char *any_settings(unsigned board)
{
	static const char *const common[] = {"", "", "gamma=1", "dimming=fine"};
	static const char *const own[BOARDS][3] = {
		{"", "pwm-frequency=122Hz", "power-save=on"},
		{"", "over-temperature=detect", "burst=5"},
		{"", "pwm-bits=9", "pwm-bits=12"},
		{"", "pwm-bits=8", "power-save=on"},
		{"", "pwm-bits=12", "burst=5"},
		{"", "", "write-protect=on"},
		{"", "", ""},
		{"", "", ""},
		{"", "", ""},
		{"", "", "burst=5"},
		{"", "", "burst=1"},
	};
	const char *special = world_pick(own[board]);
	const unsigned choices = board >= IS31 ? 3 : 4;
	const char *limit = any_limit(board, '\n', &user.file->limits);

	return scratch_text("%s\n%s\n%s", limit, common[world_random(choices)], special);
}

static void write_file(unsigned on_file)
{
	static const unsigned budgets[] = {0, 25, 60, 150};
	static const char *const exits[] = {"off", "hold", "hold", "mute"};
	static const char *const startups[] = {"none", "idle", "alert"};
	static const char *const intervals[] = {"300ms", "2s", "2s"};
	const unsigned budget = world_pick(budgets);
	const char *startup = world_pick(startups);
	char *ini = user.file->text;
	const size_t size = sizeof(user.file->text);
	char span[256] = "";

	user.file->limits =
		(struct oracle_limits){on_file, budget ? (double)budget : HUGE_VAL, {0}};
	user.file->has_startup_scene = strcmp(startup, "none") != 0;
	snprintf(ini, size, "[ledd]\nfps=%u\nstartup=%s\n", 4 + world_random(8), startup);
	text_append(ini, size, "budget=%s\n", budget ? scratch_text("%umA", budget) : "none");
	user.file->remembers = world_random(3) != 0;
	text_append(ini, size, "remember=%s\n", user.file->remembers ? "yes" : "no");
	text_append(ini, size, "on-exit=%s\n", world_pick(exits));
	text_append(ini, size, "health-interval=%s\n", world_pick(intervals));
	for (unsigned i = 0; i < BOARDS; i++) {
		if (!(on_file >> i & 1))
			continue;
		text_append(ini, size, "%s", world_device(i, any_settings(i)));
		text_append(span, sizeof(span), " %s:4-6", boards[i].part);
	}
	if (world_random(2))
		text_append(ini, size, "[light span]\nchannels=%s\n", span);
	world_write_file(user.file->name, ini);
	seed_tell("%s:\n%s", user.file->name, ini);
}

static void edit_file(void)
{
	const unsigned toggled = user_boards() ^ 1U << world_random(BOARDS);

	write_file(toggled && world_random(3) == 0 ? toggled : user_boards());
}

void user_begin(bool diagnoses)
{
	unsigned on_file = 0;

	for (unsigned count = 1 + world_random(3); count > 0; count--)
		on_file |= 1U << world_random(BOARDS);
	user.diagnoses = diagnoses;
	world.after_change = memory_follow;
	for (size_t i = 0; i < ARRAY_SIZE(user.files); i++) {
		user.file = &user.files[i];
		user.file->name = i ? "my-ring.ini" : "my_ring.ini";
		user.file->limits.boards = on_file;
		edit_file();
	}
}

static void choose_file(void)
{
	if (world_random(5) == 0)
		user.file = &world_pick(user.files);
	if (world_random(2))
		edit_file();
}

static void start_ledd(void)
{
	const bool starts_lit = user.file->has_startup_scene || user.file->remembers;

	world.now += START_TIME;
	memory_begin();
	seed_tell("ledd -c %s", user.file->name);
	oracle_program_starts(&user.file->limits, user_boards());
	for (unsigned i = 0; starts_lit && i < BOARDS; i++)
		oracle_pins_are_named(i, user_boards() >> i & 1 ? ALL_PINS : 0);
	world.file = user.file->name;
	world_start(user.file->text);
}

void user_starts_ledd(void)
{
	choose_file();
	start_ledd();
}

static void check_memory(void)
{
	seed_expect(memory_is_back(), "the first picture is not the remembered one");
}

void user_boots(void)
{
	world.after_restore = user.file->remembers ? check_memory : NULL;
	start_ledd();
	world.after_restore = NULL;
}

void user_reloads(void)
{
	memory_begin();
	edit_file();
	seed_tell("reload");
	oracle_reload(user.file->text, &user.file->limits);
}

static struct named_target any_target_in_file(void)
{
	static const struct named_target forms[] = {
		{"%s-ring", 0, 0x3f},	{"%s-ring", 0, 0x3f},	 {"%s-ring:1", 0, 0x07},
		{"%s-ring:2", 0, 0x38}, {"%s:rgb", 0, ALL_PINS}, {"all", 0, ALL_PINS},
		{"span", 0, 0x38},
	};
	const unsigned board = user_any_board();
	struct named_target target = world_pick(forms);

	target.boards = strchr(target.text, '%') ? 1U << board : user_boards();
	text_copy(target.text, sizeof(target.text), scratch_text(target.text, boards[board].part));
	return target;
}

static struct named_target any_target_on(unsigned board)
{
	static const struct named_target forms[] = {
		{"rgb:1", 0, 0x07}, {"rgb:1", 0, 0x07}, {"rgb:2", 0, 0x38}, {"all", 0, ALL_PINS}};
	struct named_target target = world_pick(forms);

	target.boards = 1U << board;
	return target;
}

/* Both programs take these. */
static const char *any_light(const char *target)
{
	static const char *const keys[] = {
		"",
		"",
		"",
		"fade=300ms",
		"duration=700ms",
		"priority=70",
		"priority=20",
		"engine=chip",
		"repeat=3",
		"brightness=40",
		"layer=spare",
		"engine=host",
	};
	static const char *const scenes[] = {"alert", "thinking", "mute",    "error", "speaking",
					     "idle",  "volume",	  "rainbow", "spin",  "breathe"};
	const char *key = world_pick(keys);
	const char *gap = *key ? " " : "";
	const char *color = seed_color();

	switch (world_random(5)) {
	case 0:
		return scratch_text("breathe %s %s period=%ums%s%s", target, color,
				    520 << world_random(3), gap, key);
	case 1:
		return scratch_text("blink %s %s%s%s", target, color, gap, key);
	case 2:
		return scratch_text("play %s target=%s%s%s", world_pick(scenes), target, gap, key);
	default:
		return scratch_text("set %s %s%s%s", target, color, gap, key);
	}
}

static const char *any_fade(void)
{
	static const char *const fades[] = {"", "", " fade=300ms", " fade=2s"};

	return world_pick(fades);
}

static const char *any_keys_of_on(void)
{
	static const char *const scenes[] = {
		"", "", "", " scene=breathe", " scene=rainbow", " scene=mute", " scene=none"};
	static const char *const levels[] = {"",
					     "",
					     " brightness=1%",
					     " brightness=60%",
					     " brightness=+50%",
					     " brightness=-20%"};
	const char *const colors[] = {"", "", " color=2700K", " color=+300K",
				      scratch_text(" color=%s", seed_color())};
	const char *color = world_pick(colors);
	const char *scene = world_pick(scenes);

	return scratch_text("%s%s%s", color, scene, world_pick(levels));
}

/* Both programs take these too. */
static const char *any_switch(const char *target)
{
	static const char *const verbs[] = {"on", "on", "off", "toggle", "toggle"};
	const char *verb = world_pick(verbs);
	const char *keys = strcmp(verb, "off") != 0 && world_random(2) ? any_keys_of_on() : "";

	return scratch_text("%s %s%s%s", verb, target, keys, any_fade());
}

static const char *any_brightness(const char *part)
{
	static const char *const levels[] = {"0", "5", "40", "100", "100", "+30%", "-30%"};
	const char *level = world_pick(levels);
	const char *light = world_random(4) ? scratch_text("%s-ring", part) : "all";

	return scratch_text("brightness %s %s%s", light, level, any_fade());
}

static void request(const char *line, unsigned named_boards)
{
	char copy[128];

	text_copy(copy, sizeof(copy), line);

	const char *refusal = oracle_request(copy, named_boards);

	seed_tell("%s%s%s", copy, *refusal ? " -> " : "", refusal);
}

void user_sends_request(void)
{
	static const char *const others[] = {"off", "stop all", "stop manual", "stop spare",
					     "release"};
	static const char *const fading[] = {"on", "off", "toggle", "stop all", "stop mute"};
	const struct named_target target = any_target_in_file();
	const char *part = boards[user_any_board()].part;
	const char *color = seed_color();
	const char *fade = any_fade();

	switch (world_random(14)) {
	case 0:
		request(scratch_text("frame %s-ring %s%s", part, color, color), 0);
		break;
	case 1:
		request(scratch_text("brightness %u%s", world_random(3) ? 100 : world_random(101),
				     fade),
			0);
		break;
	case 2:
		request(user.diagnoses && world_random(2) ? "diagnose" : world_pick(others), 0);
		break;
	case 3:
	case 4:
		/* `on` has nothing to wait for where the light is on. */
		request(any_switch(target.text), 0);
		break;
	case 5:
		request(scratch_text("next mute idle rainbow target=%s%s", target.text, fade),
			target.boards);
		break;
	case 6:
		request(any_brightness(part), 0);
		break;
	case 7:
		request(scratch_text("%s until=disconnect", any_light(target.text)), target.boards);
		break;
	case 8:
		request(scratch_text("%s%s", world_pick(fading), fade), 0);
		break;
	default:
		request(any_light(target.text), target.boards);
	}
}

/* One run of ledctl, and what the oracle must know of it. */
struct plan {
	unsigned board;
	bool has_file;
	char device[96]; /* after -d */
	char line[128];
	struct oracle_limits limits;
	struct named_target target;
	bool applies; /* its success means that the target's chips have the limit */
};

static void plan_device(struct plan *plan)
{
	const struct board *board = &boards[plan->board];

	if (plan->has_file && world_random(2))
		return;
	snprintf(plan->device, sizeof(plan->device), "%s@%u:%x", board->part,
		 FIRST_BUS + board->bus, board->address);
	if (world_random(3) == 0)
		text_append(plan->device, sizeof(plan->device), ",%s",
			    any_limit(plan->board, ',', &plan->limits));
}

static void plan_line(struct plan *plan)
{
	static const char *const settings[] = {"config burst=7", "config burst=default"};
	static const char *const others[] = {"status", "get", "sleep", "wake", "reset", "off"};
	const unsigned kind = *plan->device ? world_random(8) : 7;
	const char *line = NULL;

	plan->target = *plan->device ? any_target_on(plan->board) : any_target_in_file();
	plan->applies = kind > 1;
	if (kind == 0) {
		line = user.diagnoses && world_random(2) ? "diagnose" : world_pick(others);
		plan->target.pins =
			!strcmp(line, "wake") || !strcmp(line, "diagnose") ? ALL_PINS : 0;
	} else if (kind == 1) {
		line = world_pick(settings);
		plan->target.pins = 0;
	} else if (kind == 2 && !plan->has_file && !strchr(plan->device, ',')) {
		line = scratch_text("config %s", any_limit(plan->board, ' ', &plan->limits));
		plan->target.pins = 0;
	} else if (kind == 3 || (plan->has_file && world_random(6) == 0)) {
		line = any_switch(plan->target.text);
		plan->applies = false;
	} else {
		line = any_light(plan->target.text);
	}
	text_copy(plan->line, sizeof(plan->line), line);
}

static int run_plan(const struct plan *plan)
{
	struct world_command command = {
		.file = plan->has_file ? user.file->name : NULL,
		.device = *plan->device ? plan->device : NULL,
		.line = plan->line,
		.patience = (1 + world_random(1200)) * MILLISECOND,
	};

	if (world_random(3) == 0)
		command.killed_after = 1 + world_random(40);
	seed_tell("ledctl -c %s -d %s %s", plan->has_file ? command.file : "none",
		  *plan->device ? plan->device : "none", plan->line);

	const int result = world_ledctl(&command);

	seed_tell("-> %s", world.reply.text);
	return result;
}

void user_runs_ledctl(void)
{
	struct plan plan = {.has_file = world_random(2), .limits.budget_ma = INFINITY};

	if (plan.has_file) {
		choose_file();
		plan.limits = user.file->limits;
	}
	plan.board = plan.has_file || world_random(8) ? user_any_board() : world_random(BOARDS);
	plan_device(&plan);
	plan_line(&plan);
	/* An AW21018 that heat or a power cut has just stopped cannot take a reset. */
	if (strcmp(plan.line, "reset") == 0)
		faults_end();
	world.now += START_TIME;
	oracle_program_starts(&plan.limits, plan.limits.boards | 1U << plan.board);
	if (strcmp(plan.line, "status") == 0)
		oracle_program_only_reads();
	for (unsigned i = 0; i < BOARDS; i++)
		if (plan.target.boards >> i & 1)
			oracle_pins_are_named(i, plan.target.pins);

	const int result = run_plan(&plan);

	/* What follows -d is remembered even if the chip does not answer. */
	if (plan.applies && strchr(plan.device, ',') && strstr(world.reply.text, "no answer"))
		oracle_expect_saved(plan.board);
	for (unsigned i = 0; result == 0 && plan.applies && i < BOARDS; i++)
		if (plan.target.boards >> i & 1)
			oracle_expect_applied(i);
	if (result == 0 && plan.applies && plan.target.boards == plan.limits.boards)
		oracle_expect_budget();
}
