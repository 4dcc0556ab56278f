#include "lib/state/other_folders.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/state/runtime.h"

static uint64_t saved_at(int folder_fd, const char *name)
{
	struct stat status;

	if (fstatat(folder_fd, name, &status, AT_SYMLINK_NOFOLLOW) < 0)
		return 0;
	return (uint64_t)status.st_mtim.tv_sec * 1000000000 + (uint64_t)status.st_mtim.tv_nsec;
}

/* Leaves the older of the two in `other`. */
static void take_own(struct saved_state *saved, struct saved_state *other, bool is_newer)
{
	if (is_newer) {
		const struct saved_state older = *saved;

		*saved = *other;
		*other = older;
	}

	struct remembered *settings = &other->settings;

	settings_overlay(&settings->given, &saved->settings.given);
	for (enum setting_id id = 0; id < SETTING_COUNT; id++)
		settings->configured.named[id] &= !saved->settings.given.named[id];
	settings_overlay(&settings->configured, &saved->settings.configured);
	saved->settings = *settings;
}

/* Whatever another user has written, it can only make the chip darker. */
static void take_lower_limits(const struct chip *chip, struct remembered *ours,
			      const struct remembered *other, bool is_newer)
{
	static const enum setting_id limits[] = {SETTING_CURRENT, SETTING_REXT};
	struct settings defaults;

	settings_default(chip, &defaults);

	const struct settings mine = remembered_in_force(&defaults, ours);
	const struct settings theirs = remembered_in_force(&defaults, other);

	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		const enum setting_id id = limits[i];

		if (!theirs.named[id] || theirs.value[id] >= mine.value[id] ||
		    (mine.named[id] && !is_newer))
			continue;
		ours->given.value[id] = theirs.value[id];
		ours->given.named[id] = true;
		ours->configured.named[id] = false;
	}
}

static void consult(struct store *store, const struct chip *chip, int folder_fd, int other_fd,
		    bool is_own)
{
	struct saved_state other = {0};

	if (store_read_state(other_fd, store->state_name, chip, &other, NO_MESSAGE) <= 0 ||
	    other.of_another_part)
		return;

	const bool is_newer =
		saved_at(other_fd, store->state_name) > saved_at(folder_fd, store->state_name);

	if (is_own)
		take_own(&store->saved, &other, is_newer);
	else
		take_lower_limits(chip, &store->saved.settings, &other.settings, is_newer);
	store->changed |= is_own;
	free(other.kept);
}

void other_folders_consult(struct store *store, const struct chip *chip, int folder_fd,
			   bool holds_lock)
{
	for (enum runtime_other which = 0; which < RUNTIME_OTHERS; which++) {
		const int other_fd = runtime_open_other(which, folder_fd);
		const bool is_own = which == RUNTIME_PRIVATE;

		if (other_fd < 0)
			continue;
		consult(store, chip, folder_fd, other_fd, is_own);
		if (is_own && holds_lock && store->changed &&
		    store_save(store, chip, NULL, NO_MESSAGE) == 0)
			unlinkat(other_fd, store->state_name, 0);
		close(other_fd);
	}
}
