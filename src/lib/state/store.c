#include "lib/state/store.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/state/runtime.h"
#include "util/descriptor.h"
#include "util/state_file.h"
#include "util/text.h"

#define DRAW_FILE_HEADER "chipctl-trail 1\n"

/* In the machine's byte order, and without padding. */
struct draw_file {
	char header[sizeof(DRAW_FILE_HEADER) - 1];
	uint32_t draw;
	uint16_t sent[CHIPCTL_MAX_CHANNELS];
};

int store_read_state(int folder_fd, const char *name, const struct chip *chip,
		     struct saved_state *saved, struct error *error)
{
	CLEANUP(text_free) char *text = NULL;
	int result = state_file_read(folder_fd, name, STATE_SIZE, &text);

	if (result == -ENOENT)
		return 0;
	if (result == -EINVAL)
		return refuse(error, "it is too long, or not a plain file");
	if (result < 0)
		return fail_system(error, -result, "cannot read %s in the runtime folder", name);
	result = saved_state_parse(chip, text, saved, error);
	return result < 0 ? result : 1;
}

static int read_draw_file(int folder_fd, const char *name, struct saved_state *saved)
{
	struct draw_file file;
	const int result = state_file_read_record(folder_fd, name, &file, sizeof(file));

	if (result < 0)
		return result;
	if (memcmp(file.header, DRAW_FILE_HEADER, sizeof(file.header)) != 0)
		return -EINVAL;
	saved->has_draw = file.draw != CHIPCTL_UNCOUNTED;
	saved->draw = file.draw;
	memcpy(saved->sent, file.sent, sizeof(saved->sent));
	return 0;
}

static void set_aside(int folder_fd, const char *name, const char *cause, const char *loss,
		      struct error *damage)
{
	state_file_set_aside(folder_fd, name);
	error_set(damage, "the saved state is damaged (%s) and now in %s" SET_ASIDE_SUFFIX "; %s",
		  cause, name, loss);
}

int store_load(struct store *store, const struct place *place, int folder_fd, struct error *damage,
	       struct error *error)
{
	struct saved_state saved = {.settings = store->saved.settings};

	place_name_file(place, "state", store->state_name);
	place_name_file(place, "trail", store->draw_file_name);
	place_name_file(place, "cache", store->cache_file_name);

	const int result =
		store_read_state(folder_fd, store->state_name, place->chip, &saved, error);

	if (result < 0 && result != -EINVAL)
		return result;

	const int draw_result = read_draw_file(folder_fd, store->draw_file_name, &saved);

	if (damage && draw_result == -EINVAL)
		set_aside(folder_fd, store->draw_file_name, "its length or its start is wrong",
			  "the chip may be drawing more than the budget knows", damage);
	if (damage && result < 0)
		set_aside(folder_fd, store->state_name, error->text,
			  "remembered settings and levels are gone", damage);
	if (result < 0)
		saved.settings = (struct remembered){0};
	free(store->saved.kept);
	store->saved = saved;
	store->changed = false;
	/* A file that has gone stays due, since we still have its settings. */
	store->has_file = result > 0 || (result == 0 && store->has_file);
	return draw_result == 0;
}

static void copy_sent(uint16_t *sent, const struct chip *chip, const struct shadow *cache)
{
	for (unsigned i = 0; chip->shadow_levels && i < chip->channels; i++)
		sent[i] = cache->value[chip->shadow_levels + i];
}

static bool is_missing(const struct store *store, const char *name)
{
	return faccessat(store->folder_fd, name, F_OK, 0) < 0 && errno == ENOENT;
}

bool store_is_lost(const struct store *store)
{
	return (store->has_file && is_missing(store, store->state_name)) ||
	       (store->draw_file && is_missing(store, store->draw_file_name));
}

static void map_draw_file(struct store *store, uint32_t draw)
{
	struct draw_file first = {.draw = draw};

	if (store->draw_file)
		munmap(store->draw_file, sizeof(*store->draw_file));
	memcpy(first.header, DRAW_FILE_HEADER, sizeof(first.header));
	memcpy(first.sent, store->saved.sent, sizeof(first.sent));
	store->draw_file =
		state_file_map(store->folder_fd, store->draw_file_name, &first, sizeof(first));
	store->failing |= !store->draw_file;
}

static int replace_state(struct store *store, const char *text)
{
	/* The chip's lock keeps other writers away from this name. */
	const int result =
		state_file_replace(store->folder_fd, store->state_name, text, strlen(text), false);
	const int fd = result == -ENOENT ? runtime_open(true, NO_MESSAGE) : -1;

	if (fd < 0)
		return result;
	close(store->folder_fd);
	store->folder_fd = fd;
	return state_file_replace(fd, store->state_name, text, strlen(text), false);
}

int store_save(struct store *store, const struct chip *chip, const struct shadow *cache,
	       struct error *error)
{
	char text[STATE_SIZE];

	if (cache)
		copy_sent(store->saved.sent, chip, cache);
	saved_state_format(chip, &store->saved, text);

	const int result = replace_state(store, text);

	store->changed = store->failing = result < 0;
	if (result < 0)
		return fail_system(error, -result, "cannot save %s in the runtime folder",
				   store->state_name);
	store->has_file = true;
	if (store->draw_file && is_missing(store, store->draw_file_name))
		map_draw_file(store, store->draw_file->draw);
	else if (!store->draw_file && store->counts_draw && store->saved.has_draw)
		map_draw_file(store, store->saved.draw);
	return 0;
}

void store_note_draw(struct store *store, const struct chip *chip, const struct shadow *cache,
		     uint32_t draw)
{
	store->changed |= store->saved.has_draw || draw != CHIPCTL_UNCOUNTED;
	store->saved.has_draw = store->counts_draw = draw != CHIPCTL_UNCOUNTED;
	store->saved.draw = draw;
	if (store->draw_file) {
		store->draw_file->draw = draw;
	} else if (store->saved.has_draw) {
		/* A folder that fails is reported when the state is saved. */
		copy_sent(store->saved.sent, chip, cache);
		map_draw_file(store, draw);
	}
}

void store_follow_cache(struct store *store, const struct chip *chip, const struct shadow *cache,
			unsigned address)
{
	const uint16_t value = cache->value[address];

	if (store->draw_file)
		copy_sent(store->draw_file->sent, chip, cache);
	if (address < SHADOW_NOTES || store->saved.notes[address - SHADOW_NOTES] == value)
		return;
	store->saved.notes[address - SHADOW_NOTES] = value;
	store->changed = store->notes_changed = true;
}

void store_keep_flags(struct store *store, unsigned flags)
{
	store->saved.flags |= flags;
	store->changed = true;
}

void store_remove_draw_file(const struct store *store)
{
	unlinkat(store->folder_fd, store->draw_file_name, 0);
}

void store_release(struct store *store)
{
	if (store->draw_file)
		munmap(store->draw_file, sizeof(*store->draw_file));
	store->draw_file = NULL;
	store->counts_draw = store->may_have_cache_file = false;
	descriptor_close(&store->folder_fd);
	store->folder_fd = -1;
}
