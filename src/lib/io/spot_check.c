#include "lib/io/spot_check.h"

#include <string.h>

#include "lib/state/cache_file.h"
#include "util/channels.h"

/* Reading across so many unwanted bytes takes fewer bit-times than a second transfer. */
#define MAX_GAP_BYTES 3

static bool is_read_back(const struct chip *chip, unsigned address)
{
	const struct register_row *row = chip_register(chip, address);

	return row && (row->access & REG_READ_BACK);
}

/* Takes over what a read-back would tell, and the levels that none can. */
static void load(struct connection *connection, const struct shadow *kept, uint64_t channels)
{
	const struct chip *chip = connection->place->chip;
	struct shadow *cache = &connection->cache;
	uint8_t roles[SHADOW_SIZE] = {ROLE_NONE};

	for (const struct register_row *row = chip->registers; row->name; row++)
		for (unsigned i = 0; (row->access & REG_READ_BACK) && i < row->count; i++)
			shadow_set(cache, row->address + i, kept->value[row->address + i]);
	for (unsigned i = 0; chip->shadow_levels && i < chip->channels; i++) {
		const unsigned address = chip->shadow_levels + i;

		cache->known[address] = shadow_is(kept, address, cache->value[address]);
	}
	connection_recall_notes(connection);
	/* Writing a level is quicker than reading it. */
	chip->driver->list_roles(chip, cache, channels, roles);
	for (unsigned address = 0; address < SHADOW_SIZE; address++)
		cache->known[address] &= roles[address] != ROLE_LEVEL;
}

bool spot_check_begin(struct connection *connection, uint64_t channels, uint32_t signature)
{
	struct spot_check *spot = &connection->spot;
	struct kept_cache kept;

	if (spot->channels)
		return signature == spot->signature && !(channels & ~spot->channels);
	if (!spot->may_begin || !channels || !connection->place->chip->driver->list_roles ||
	    !cache_file_read(connection->store, &kept) || kept.signature != signature)
		return false;
	load(connection, &kept.cache, channels);
	*spot = (struct spot_check){
		.channels = channels, .signature = signature, .witness = kept.witness};
	return true;
}

/* A step for a register that cannot be read back would be the same after a read-back. */
static bool stays_within(const struct chip *chip, const struct steps *steps, const uint8_t *roles)
{
	for (size_t i = 0; i < steps->count && i < MAX_STEPS; i++) {
		const struct step *step = &steps->list[i];

		if ((step->kind == STEP_REGISTER || step->kind == STEP_COMMAND) &&
		    roles[step->address] < ROLE_OWN && is_read_back(chip, step->address))
			return false;
	}
	return true;
}

static bool needs_reading(const struct chip *chip, const uint8_t *roles, unsigned address)
{
	return (roles[address] == ROLE_SHARED || roles[address] == ROLE_OWN) &&
	       is_read_back(chip, address);
}

/* Returns 1 if the registers hold what the cache says, 0 if not, or a negative errno. */
static int compare(struct connection *connection, const uint8_t *roles)
{
	const struct chip *chip = connection->place->chip;
	const unsigned max_gap =
		connection->bus.max_read > MAX_GAP_BYTES ? MAX_GAP_BYTES / chip->register_bytes : 0;
	uint16_t values[SHADOW_SIZE];

	for (unsigned first = 0, end = 0; first < SHADOW_SIZE; first = end) {
		end = first + 1;
		if (!needs_reading(chip, roles, first))
			continue;
		for (unsigned next = end; next - end <= max_gap && is_read_back(chip, next); next++)
			if (needs_reading(chip, roles, next))
				end = next + 1;

		const int result = connection_read_on(connection, first, values, end - first);

		if (result < 0)
			return result;
		if (memcmp(values, &connection->cache.value[first],
			   (end - first) * sizeof(*values)) != 0)
			return 0;
	}
	return 1;
}

int spot_check_confirm(struct connection *connection, const struct steps *steps)
{
	const struct chip *chip = connection->place->chip;
	struct spot_check *spot = &connection->spot;
	uint8_t roles[SHADOW_SIZE] = {ROLE_NONE};

	chip->driver->list_roles(chip, &connection->cache, spot->channels, roles);
	if (!stays_within(chip, steps, roles))
		return 0;
	if (spot->passed)
		return 1;
	if (spot->witness != NO_WITNESS)
		roles[spot->witness] = ROLE_SHARED;

	const int result = compare(connection, roles);

	spot->passed = result > 0;
	return result;
}

/*
 * A power cut shows in the enable register, unless it came just before that was written. It has
 * then cleared all that was written earlier, so the oldest value that is not 0 tells of it.
 */
static uint16_t choose_witness(const struct connection *connection)
{
	const struct chip *chip = connection->place->chip;
	const uint8_t *written_in = connection->written_in;
	uint16_t witness = NO_WITNESS;
	uint8_t roles[SHADOW_SIZE] = {ROLE_NONE};

	if (!written_in[chip->enable_register])
		return NO_WITNESS;
	chip->driver->list_roles(chip, &connection->cache, all_channels(chip->channels), roles);
	for (uint16_t address = 0; address < SHADOW_SIZE; address++)
		if (roles[address] >= ROLE_OWN && is_read_back(chip, address) &&
		    connection->cache.value[address] &&
		    (witness == NO_WITNESS || written_in[address] < written_in[witness]))
			witness = address;
	return witness;
}

void spot_check_keep(struct connection *connection, uint32_t signature)
{
	if (!connection->place->chip->driver->list_roles || !connection->identified ||
	    !(connection->has_read_back || connection->spot.passed) || !signature ||
	    connection->store->may_have_cache_file)
		return;

	struct kept_cache kept = {0, signature, choose_witness(connection), connection->cache};

	/* The order of so many writes is not recorded. */
	if (kept.witness != NO_WITNESS && connection->written_in[kept.witness] == UINT8_MAX)
		return;
	cache_file_write(connection->store, &kept);
}
