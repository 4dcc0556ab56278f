#include "lib/state/tiers.h"

void tiers_merge(struct tiers *tiers, const struct settings *saved)
{
	tiers->merged = tiers->defaults;
	tiers->checked = false;
	settings_overlay(&tiers->merged, saved);
	settings_overlay(&tiers->merged, &tiers->configured);
	settings_overlay(&tiers->merged, &tiers->given);
}

bool tiers_have_unsaved(const struct tiers *tiers, const struct settings *saved)
{
	for (enum setting_id id = 0; id < SETTING_COUNT; id++)
		if (tiers->given.named[id] &&
		    (!saved->named[id] || !settings_agree(saved, &tiers->given, id)))
			return true;
	return false;
}
