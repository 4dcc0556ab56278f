/* The registers on which a channel's light depends. Phase, spread and slew do not change it. */
#include "lib/chips/aw210xx/roles.h"

#include "lib/chips/aw210xx/engine.h"
#include "util/channels.h"

void aw210xx_list_roles(const struct chip *chip, const struct shadow *cache, uint64_t channels,
			uint8_t roles[SHADOW_SIZE])
{
	const struct aw210xx *map = chip->variant;
	const unsigned modes = cache->value[map->gcr2];
	const bool in_threes = modes & GCR2_RGBMD;
	const unsigned level_bytes = map->two_byte_levels && !(modes & GCR2_SBMD) ? 2 : 1;

	/* A shared level moves the current registers of all three. */
	if (in_threes)
		channels = groups_to_channels(channels_to_groups(channels, 3), 3);
	/* The global current is the limit of every pin, named or not. */
	roles[map->gcr] = roles[map->gccr] = roles[map->sscr] = roles[map->gcr2] = ROLE_SHARED;
	for (unsigned i = 0; i < chip->channels; i++) {
		const unsigned level = map->br + (in_threes ? i / 3 : i) * level_bytes;
		const unsigned balance = map->white_balance + i % 3;
		const bool is_named = channels & channel_bit(i);

		/* A reset would raise any other balance, and that register tells of it. */
		if (map->white_balance && (is_named || cache->value[balance] != AW_FULL_SCALE))
			roles[balance] = ROLE_SHARED;
		if (!is_named)
			continue;
		roles[level] = roles[level + level_bytes - 1] = ROLE_LEVEL;
		roles[map->col + i] = ROLE_OWN;
	}
	aw210xx_list_engine_roles(chip, cache, channels, roles);
}
