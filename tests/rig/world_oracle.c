#include "rig/world_oracle.h"

#include <math.h>
#include <string.h>

#define DEFAULT_CURRENT_MA 10
#define MAX_REQUESTS 64
/* Two health checks at the longest interval that a seed has, and some more. */
#define TIME_TO_SAVE (5 * SECOND)
/* Longer than any pattern of another driver. */
#define TIME_TO_MEASURE (6 * SECOND)

/* Each current is an upper bound, since a failure can leave open which of two limits holds. */
struct chip_limits {
	double program_ma; /* the limit of the program that runs */
	double saved_ma;   /* that of a program that names none */
	double pin_ma;	   /* what a pin may carry: an old limit holds until the chip is written */
	bool awaits_first_write;

	uint64_t unnamed_pins; /* since another driver ran */
	double left_ma[SIM_MAX_PINS];
	unsigned programs_since;
};

struct asked {
	unsigned boards;
	uint64_t revision[BOARDS]; /* of the first picture that has the change */
};

static struct {
	struct chip_limits chips[BOARDS];
	struct oracle_limits limits; /* the program's */
	unsigned used;		     /* boards that anyone has written to */
	unsigned unknown; /* boards whose state was lost, and that have not answered since */
	unsigned removed; /* by a reload of the ledd that runs */
	unsigned counted; /* boards whose total may not pass `total_ma` */
	double total_ma;
	uint64_t deleted_at; /* when the state was lost, unless it has been saved since; or 0 */
	struct asked requests[MAX_REQUESTS];
	unsigned request_count;
} oracle;

static double draw_of(unsigned board)
{
	struct sim_pin pins[SIM_MAX_PINS];
	double total = 0;

	for (unsigned i = world_pins(board, pins); i-- > 0;)
		total += pins[i].on_ma * pins[i].duty;
	return total;
}

static void check_pins(unsigned board)
{
	const struct chip_limits *chip = &oracle.chips[board];
	const double one_level_ma = chip->program_ma / 255;
	struct sim_pin pins[SIM_MAX_PINS];

	for (unsigned i = world_pins(board, pins); i-- > 0;) {
		seed_expect(pins[i].peak_on_ma <= chip->pin_ma + 1e-6,
			    "%s: pin %u carried %g mA, not %g", boards[board].part, i + 1,
			    pins[i].peak_on_ma, chip->pin_ma);
		seed_expect(!(chip->unnamed_pins >> i & 1) ||
				    pins[i].peak_ma <=
					    (chip->left_ma[i] > 0) *
						    (1.01 * chip->left_ma[i] + one_level_ma),
			    "%s: a take-over brightened pin %u from %g to %g mA",
			    boards[board].part, i + 1, chip->left_ma[i], pins[i].peak_ma);
	}
}

static void check_total(unsigned board)
{
	double total = 0;

	for (unsigned i = 0; isfinite(oracle.total_ma) && i < BOARDS; i++)
		if (oracle.counted >> i & 1)
			total += draw_of(i);
	seed_expect(total <= oracle.total_ma + 1e-6, "the pins drew %g mA, not %g, after %s", total,
		    oracle.total_ma, boards[board].part);
}

static void check_transfer(unsigned board)
{
	const struct sim_bus *sim = world.wires[boards[board].bus].sim;

	if (world.writes[board])
		oracle.used |= 1U << board;
	if (world.writes[board] && oracle.chips[board].awaits_first_write)
		oracle_expect_saved(board);
	seed_expect(!sim_violation_count(sim), "%s", sim_first_violation(sim));
	check_pins(board);
	check_total(board);
}

static void check_shown(unsigned board, uint64_t revision)
{
	const struct output *output = world_output(board);

	seed_expect(!output->report.failing &&
			    output->report.revision >= earlier(revision, output->wanted.revision),
		    "a request was answered before the %s showed it", boards[board].part);
}

static void check_named_boards(const struct asked *asked)
{
	for (unsigned i = 0; i < BOARDS; i++)
		if (asked->boards >> i & 1)
			check_shown(i, asked->revision[i]);
}

/* After an "ok", no chip that the request named or touched may have a picture from before it. */
static void check_reply(const struct answer *answer)
{
	if (answer->result < 0)
		return;
	check_named_boards(&oracle.requests[world.reply_tag]);
	for (unsigned i = 0; answer->followup == FOLLOWUP_WAIT && i < BOARDS; i++)
		if ((oracle.limits.boards >> i & 1) && answer->ticket.touched[world_index(i)])
			check_shown(i, answer->ticket.revision);
}

/* The peaks are checked before they are lost. */
static void clear_records(void)
{
	for (unsigned i = 0; i < BOARDS; i++)
		check_pins(i);
	world_clear();
}

void oracle_expect_saved(unsigned board)
{
	struct chip_limits *chip = &oracle.chips[board];

	chip->saved_ma = chip->program_ma;
	chip->awaits_first_write = false;
}

void oracle_expect_applied(unsigned board)
{
	struct chip_limits *chip = &oracle.chips[board];
	const double limit = world_round_current(board, chip->program_ma);

	oracle.unknown &= ~(1U << board);
	if (!oracle.deleted_at)
		oracle_expect_saved(board);
	if (chip->pin_ma <= limit)
		return;
	clear_records();
	chip->pin_ma = limit;
	check_pins(board);
}

void oracle_expect_budget(void)
{
	oracle.total_ma = oracle.limits.budget_ma;
}

void oracle_begin(void)
{
	memset(&oracle, 0, sizeof(oracle));
	for (unsigned i = 0; i < BOARDS; i++)
		oracle.chips[i].saved_ma = DEFAULT_CURRENT_MA;
	world.after_transfer = check_transfer;
	world.after_reply = check_reply;
	world.after_settings = oracle_expect_applied;
}

static void take_limit(unsigned board, double named_ma)
{
	struct chip_limits *chip = &oracle.chips[board];

	chip->program_ma = named_ma > 0 ? named_ma : chip->saved_ma;
	chip->saved_ma = fmax(chip->saved_ma, chip->program_ma);
	chip->pin_ma = fmax(chip->pin_ma, world_round_current(board, chip->program_ma));
	/* Once the light is adopted, new settings may rightly change it. */
	if (chip->programs_since++ > 0 && named_ma > 0)
		chip->unnamed_pins = 0;
}

static void take_budget(const struct oracle_limits *limits)
{
	/* Light from outside the budget can only be brought into it chip by chip. */
	if (limits->boards & oracle.used & ~oracle.counted)
		oracle.total_ma = INFINITY;
	oracle.total_ma = fmax(oracle.total_ma, limits->budget_ma);
	oracle.counted = limits->boards | oracle.removed;
}

void oracle_program_starts(const struct oracle_limits *limits, unsigned boards_in_reach)
{
	clear_records();
	oracle.limits = *limits;
	oracle.removed = 0;
	if (oracle.deleted_at)
		oracle.unknown = ALL_BOARDS;
	oracle.deleted_at = 0;
	for (unsigned i = 0; i < BOARDS; i++) {
		oracle.chips[i].awaits_first_write = boards_in_reach >> i & 1;
		if (boards_in_reach >> i & 1)
			take_limit(i, limits->current_ma[i]);
	}
	if (limits->boards)
		take_budget(limits);
	else
		oracle.counted &= ~boards_in_reach;
}

void oracle_program_only_reads(void)
{
	for (unsigned i = 0; i < BOARDS; i++)
		oracle.chips[i].awaits_first_write = false;
}

static void name_all_pins(void)
{
	for (unsigned i = 0; i < BOARDS; i++)
		if ((oracle.limits.boards | oracle.removed) >> i & 1)
			oracle_pins_are_named(i, ALL_PINS);
}

void oracle_reload(const char *ini, const struct oracle_limits *limits)
{
	oracle.removed = (oracle.removed | oracle.limits.boards) & ~limits->boards;
	oracle.removed &= ~oracle.unknown;
	oracle.limits = *limits;
	name_all_pins();
	take_budget(limits);
	for (unsigned i = 0; i < BOARDS; i++) {
		/* A picture with the old settings may still be under way. */
		oracle.chips[i].awaits_first_write = false;
		if (limits->boards >> i & 1)
			take_limit(i, limits->current_ma[i]);
	}
	for (unsigned i = 0; i < MAX_REQUESTS; i++)
		oracle.requests[i].boards &= limits->boards;
	world.request_tag = 0;
	world_reload(ini);
}

const char *oracle_request(const char *line, unsigned named_boards)
{
	const unsigned replies_before = world.replies;

	assert_true(++oracle.request_count < MAX_REQUESTS);
	name_all_pins();
	world.request_tag = oracle.request_count;

	const char *refusal = world_try(line);
	struct asked *asked = &oracle.requests[oracle.request_count];

	if (*refusal)
		return refusal;
	asked->boards = named_boards;
	for (unsigned i = 0; i < BOARDS; i++)
		if (named_boards >> i & 1)
			asked->revision[i] = world_output(i)->wanted.revision;
	if (world.replies != replies_before)
		check_named_boards(asked);
	return refusal;
}

static void expect_saved_again(void)
{
	oracle.deleted_at = 0;
	for (unsigned i = 0; i < BOARDS; i++)
		if (oracle.limits.boards >> i & 1)
			oracle_expect_saved(i);
}

/* Goes by the peaks, since a pattern may be in its dark part. */
static bool removed_are_dark(void)
{
	for (unsigned board = 0; board < BOARDS; board++) {
		struct sim_pin pins[SIM_MAX_PINS];

		for (unsigned i = oracle.removed >> board & 1 ? world_pins(board, pins) : 0;
		     i-- > 0;)
			if (pins[i].peak_ma > 0)
				return false;
	}
	return true;
}

void oracle_follow_ledd(void)
{
	if (!world_is_settled())
		return;
	if (oracle.deleted_at && world.now > oracle.deleted_at + TIME_TO_SAVE)
		expect_saved_again();
	/* A removed chip that does not answer may by itself be over a new budget. */
	if (removed_are_dark())
		oracle_expect_budget();
}

void oracle_ledd_ends(bool is_killed)
{
	/* A saved layer on `all` also names the chips that its file gains later. */
	for (unsigned i = 0; i < BOARDS; i++)
		oracle_pins_are_named(i, ALL_PINS);
	if (oracle.deleted_at && !is_killed && world_is_settled())
		expect_saved_again();
}

void oracle_expect_removed_dark(void)
{
	seed_expect(removed_are_dark(), "a chip that a reload removed is still lit");
}

void oracle_state_is_deleted(void)
{
	for (unsigned i = 0; i < BOARDS; i++) {
		struct chip_limits *chip = &oracle.chips[i];

		/* ledd may save its limit again at any time. */
		chip->saved_ma = fmax(DEFAULT_CURRENT_MA, world.show ? chip->saved_ma : 0);
		chip->awaits_first_write = false;
		/* Adopting the light once more may round it once more. */
		if (chip->programs_since)
			chip->unnamed_pins = 0;
	}
	oracle.unknown |= ALL_BOARDS & ~(oracle.limits.boards | oracle.removed);
	oracle.deleted_at = world.now;
}

void oracle_run_other_driver(unsigned board)
{
	struct chip_limits *chip = &oracle.chips[board];
	struct sim_pin pins[SIM_MAX_PINS];

	clear_records();
	world_run_other_driver(board);
	/* What the other driver did on its way does not count. */
	sim_clear_records(world.wires[boards[board].bus].sim, world.now);
	world.now += TIME_TO_MEASURE;
	for (unsigned i = world_pins(board, pins); i-- > 0;) {
		chip->left_ma[i] = pins[i].peak_ma;
		chip->pin_ma = fmax(chip->pin_ma, pins[i].peak_on_ma);
	}
	chip->unnamed_pins = ALL_PINS;
	chip->programs_since = 0;
	oracle.used |= 1U << board;
	oracle.counted &= ~(1U << board);
}

void oracle_pins_are_named(unsigned board, uint64_t pins)
{
	oracle.chips[board].unnamed_pins &= ~pins;
}
