/* Worked out from the manual's words, not by the library. */
#include <math.h>
#include <stdlib.h>

#include "rig/world.h"

static struct chipctl_device *handle_of(unsigned board)
{
	return world.show->config->devices[world_index(board)].handle;
}

static double setting(unsigned board, const char *key)
{
	char value[CHIPCTL_SETTING_SIZE] = "";

	chipctl_get_setting(handle_of(board), key, value, sizeof(value));
	return strtod(value, NULL);
}

static double step_ma(unsigned board)
{
	return boards[board].step_ma * USUAL_REXT / world.rext_ohms[board];
}

double world_round_current(unsigned board, double asked_ma)
{
	if (board >= SN3218)
		return 76000.0 / world.rext_ohms[board];

	const double assumed_step_ma =
		world.unnamed_rext >> board & 1
			? boards[board].step_ma * USUAL_REXT / world_least_rext(board)
			: step_ma(board);

	return fmin(255, floor(asked_ma / assumed_step_ma + 1e-9)) * step_ma(board);
}

double world_current_ma(unsigned board)
{
	return world_round_current(board, setting(board, "current"));
}

/* The rings' pixels are the first two triples. */
static bool is_weak_part(unsigned board, unsigned pin)
{
	const uint16_t *levels = world_output(board)->wanted.light.level;
	const uint16_t *pixel = &levels[pin - pin % 3];

	return pin < 6 && levels[pin] < fmax(pixel[0], fmax(pixel[1], pixel[2]));
}

struct world_range world_expected(unsigned board, unsigned pin, uint16_t level)
{
	const struct chipctl_dimming dimming = world_output(board)->wanted.light.dimming;
	const double gamma = setting(board, "gamma");
	const double current = world_current_ma(board);
	const double exact = current * pow(level / 65535.0 * dimming.brightness / 65535.0, gamma) *
			     dimming.budget_scale / 65535.0;
	const double step = current / 255;
	/* With dimming=fine, brightness is rounded down to a step of an AW210xx's current. */
	const double shortfall = board < AW9120 ? fmin(step_ma(board), exact / 2) : 0;
	const bool must_be_lit = dimming.budget_scale == FULL_LEVEL && !is_weak_part(board, pin);

	if (!level || !dimming.brightness)
		return (struct world_range){0, 0};
	return (struct world_range){
		fmax(must_be_lit ? 1e-9 : -1, 0.97 * exact - shortfall - 2 * step),
		1.02 * exact + 1.5 * step};
}
