/* What another driver may leave in a chip. The registers are from the datasheets, or from working
 * drivers. */
#include "rig/world.h"

static void put(unsigned board, unsigned reg, unsigned value)
{
	const uint8_t byte[] = {(uint8_t)reg, (uint8_t)value};
	const uint8_t word[] = {(uint8_t)reg, (uint8_t)(value >> 8), (uint8_t)value};

	sim_write(world.wires[boards[board].bus].sim, boards[board].address,
		  board == AW9120 ? word : byte, board == AW9120 ? sizeof(word) : sizeof(byte),
		  world.now);
}

static bool sometimes(void)
{
	return world_random(4) == 0;
}

static unsigned any_byte(void)
{
	return sometimes() ? 0 : sometimes() ? 0xff : world_random(256);
}

static void put_any(unsigned board, unsigned first, unsigned count)
{
	for (unsigned i = 0; i < count; i++)
		put(board, first + i, any_byte());
}

static bool has_twelve_bits(unsigned board)
{
	return board >= AW21018;
}

/* The registers of group mode and of the pattern follow PATCFG in the same order on all. */
static void leave_group_mode(unsigned board, unsigned patcfg)
{
	put_any(board, patcfg + 6, 5);
	put(board, patcfg + 11,
	    has_twelve_bits(board)
		    ? world_random(0x80) & (0x40 | ((1U << boards[board].pins / 3) - 1))
		    : world_random(0x100));
	if (!has_twelve_bits(board))
		put(board, 0xac, world_random(0x20) & (board == AW21036 ? 0x1f : 0x10));
	if (world_random(2))
		return;
	put(board, patcfg + 6, 0x80 + world_random(0x80));
	put(board, patcfg + 7, world_random(0x80));
	put(board, patcfg + 2, 0x11 * (1 + world_random(3)));
	put(board, patcfg + 3, 0x11 * (1 + world_random(3)));
	put(board, patcfg, 0x03);
	put(board, patcfg + 1, 0x01);
}

static void leave_aw210xx(unsigned board)
{
	static const struct map {
		uint8_t gcr, levels, update, currents, gccr, sscr, gcr2, patcfg;
	} eight_bits = {0x00, 0x01, 0x49, 0x4a, 0x6e, 0x78, 0x7a, 0xa0},
	  twelve_bits = {0x20, 0x21, 0x45, 0x46, 0x58, 0x5f, 0x61, 0x80};
	const struct map *map = has_twelve_bits(board) ? &twelve_bits : &eight_bits;
	const unsigned resolution = has_twelve_bits(board) ? world_random(4) : 0;
	const unsigned pins = boards[board].pins;

	put(board, map->gcr, resolution << 1 | 1);
	world.now += MILLISECOND;
	put(board, map->gccr, world_random(2) ? 1 + world_random(31) : any_byte());
	put_any(board, map->currents, pins);
	for (unsigned i = 0; has_twelve_bits(board) && i < pins; i++) {
		put(board, map->levels + 2 * i, any_byte());
		put(board, map->levels + 2 * i + 1,
		    any_byte() & (resolution < 2 ? resolution : 0x0f));
	}
	if (!has_twelve_bits(board))
		put_any(board, map->levels, pins);
	if (!has_twelve_bits(board) && sometimes())
		put_any(board, 0x90, 3); /* white balance */
	if (sometimes())
		put(board, map->gcr2, 0x01); /* RGB mode */
	put(board, map->update, 0);
	if (sometimes())
		put(board, map->sscr, world_random(4) << 5); /* forced duty */
	if (sometimes())
		leave_group_mode(board, map->patcfg);
	if (sometimes())
		put(board, map->gcr, resolution << 1); /* standby */
}

static void leave_aw9120(void)
{
	put(AW9120, 0x01, 1); /* GCR */
	world.now += 10 * MILLISECOND;
	put(AW9120, 0x52, world_random(3)); /* LCR: the curve */
	for (unsigned reg = 0x57; reg <= 0x5b; reg++)
		put(AW9120, reg, world_random(0x10000) & 0x7777); /* IMAX */
	put(AW9120, 0x55, 0x0fff);				  /* CTRS: levels come by I2C */
	put(AW9120, 0x56, 0x00ff);
	put(AW9120, 0x50, 0x0fff); /* LER */
	put(AW9120, 0x51, 0x00ff);
	for (unsigned i = 0; i < boards[AW9120].pins; i++)
		put(AW9120, 0x61, 0xa000 | i << 8 | any_byte()); /* CMDR: SETPWMI */
	if (sometimes())
		put(AW9120, 0x50, world_random(0x1000));
	if (sometimes())
		put(AW9120, 0x01, 0);
}

static void leave_is31fl319x(unsigned board)
{
	const unsigned pins = boards[board].pins;

	put(board, 0x00, 1);			/* out of shutdown */
	put(board, 0x04, world_random(8) << 4); /* the current */
	put(board, 0x01, sometimes() ? world_random(0x80) & 0x77 : 0x77);
	if (pins > 6)
		put(board, 0x02, sometimes() ? world_random(8) : 0x07);
	put_any(board, 0x07, pins);
	put(board, 0x10, 0);
	if (sometimes()) {
		put(board, 0x03, world_random(1U << pins / 3) << 4); /* patterns */
		put(board, 0x26, 0);
	}
	if (sometimes())
		put(board, 0x00, 0);
}

static void leave_sn3218(unsigned board)
{
	put(board, 0x00, 1); /* out of shutdown */
	put_any(board, 0x01, boards[board].pins);
	for (unsigned reg = 0x13; reg <= 0x15; reg++)
		put(board, reg, sometimes() ? world_random(0x40) : 0x3f);
	put(board, 0x16, 0);
	if (sometimes())
		put_any(board, 0x01, boards[board].pins); /* never latched */
	if (sometimes())
		put(board, 0x00, 0);
}

void world_run_other_driver(unsigned board)
{
	world_inject(board, SIM_TEMPERATURE, 25);
	world_inject(board, SIM_POWER_LOSS, 0);
	if (board == AW9120)
		leave_aw9120();
	else if (board >= SN3218)
		leave_sn3218(board);
	else if (board >= IS31)
		leave_is31fl319x(board);
	else
		leave_aw210xx(board);
}
