#include "lib/state/tiers.h"

#include <string.h>

#include "util/hash.h"

static uint32_t signature_of(const struct settings *settings)
{
	uint32_t hash = hash_bytes(HASH_START, settings->value, sizeof(settings->value));

	hash = hash_bytes(hash, settings->per_channel, sizeof(settings->per_channel));
	return hash_bytes(hash, settings->enable_gpio, strlen(settings->enable_gpio)) | 1;
}

void tiers_merge(struct tiers *tiers, const struct chip *chip, const struct remembered *remembered)
{
	tiers->merged = tiers->defaults;
	tiers->stage = TIERS_MERGED;
	settings_overlay(&tiers->merged, &remembered->given);
	settings_overlay(&tiers->merged,
			 tiers->described ? &tiers->configured : &remembered->configured);
	settings_overlay(&tiers->merged, &tiers->given);
	if (chip && chip->fixed_current)
		settings_follow_resistor(chip, &tiers->merged, tiers->given.named[SETTING_CURRENT]);
	tiers->signature = signature_of(&tiers->merged);
}

static bool is_newly_named(const struct settings *old, const struct settings *new,
			   enum setting_id id)
{
	return new->named[id] && (!old->named[id] || !settings_agree(old, new, id));
}

bool tiers_have_unsaved(const struct tiers *tiers, const struct remembered *remembered)
{
	for (enum setting_id id = 0; id < SETTING_COUNT; id++)
		if (is_newly_named(&remembered->given, &tiers->given, id) ||
		    (tiers->given.named[id] && remembered->configured.named[id]))
			return true;
	return false;
}

bool tiers_remember(const struct tiers *tiers, struct remembered *remembered, bool drive)
{
	struct settings configured =
		drive && tiers->described ? tiers->configured : remembered->configured;
	bool changes = tiers_have_unsaved(tiers, remembered);

	for (enum setting_id id = 0; id < SETTING_COUNT; id++) {
		configured.named[id] &= !tiers->given.named[id];
		changes |= configured.named[id] != remembered->configured.named[id] ||
			   is_newly_named(&remembered->configured, &configured, id);
	}
	settings_overlay(&remembered->given, &tiers->given);
	remembered->configured = configured;
	return changes;
}

static void replace_own(struct tiers *tiers, const struct settings *from, enum setting_id id)
{
	struct settings *own = tiers->given.named[id] ? &tiers->given : &tiers->configured;

	if (!tiers->given.named[id] && !tiers->described)
		return;
	own->value[id] = from->value[id];
	own->named[id] = true;
}

void tiers_take_later_limits(struct tiers *tiers, const struct remembered *before,
			     const struct remembered *after)
{
	const struct settings old = remembered_in_force(&tiers->defaults, before);
	const struct settings new = remembered_in_force(&tiers->defaults, after);

	/* The resistor is a fact of the board, so the later word counts either way. */
	if (is_newly_named(&old, &new, SETTING_REXT))
		replace_own(tiers, &new, SETTING_REXT);
	if (is_newly_named(&old, &new, SETTING_CURRENT) &&
	    new.value[SETTING_CURRENT] < tiers->merged.value[SETTING_CURRENT])
		replace_own(tiers, &new, SETTING_CURRENT);
}

struct settings remembered_in_force(const struct settings *defaults,
				    const struct remembered *remembered)
{
	struct settings settings = *defaults;

	settings_overlay(&settings, &remembered->given);
	settings_overlay(&settings, &remembered->configured);
	return settings;
}
