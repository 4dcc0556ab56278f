#include "daemon/ledd/layer_store.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "layers/saving/saved.h"
#include "util/document.h"
#include "util/hash.h"
#include "util/log.h"
#include "util/state_file.h"
#include "util/text.h"

/* Returns a descriptor or a negative errno. The folder may be another one each time. */
static int open_folder(const struct layer_store *store, struct error *error)
{
	char path[PATH_MAX];
	const int result = chipctl_runtime_folder(path, sizeof(path), true);

	if (result < 0)
		return fail(error, -result, "%s", path);
	if (store->on_folder)
		store->on_folder(store->context, path);

	const int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	return fd >= 0 ? fd : fail(error, EIO, "cannot open %s: %s", path, strerror(errno));
}

int layer_file_restore(int folder_fd, const char *name, bool is_remembered, struct show *show,
		       uint64_t now)
{
	const char *prefix = is_remembered ? "remember: " : "";
	struct error error = {"it is too long, or not a plain file"};
	char *text = NULL;
	int result = state_file_read(folder_fd, name, SAVED_MAX_SIZE, &text);

	if (result == 0)
		result = is_remembered ? saved_restore_remembered(show, text, now, &error)
				       : saved_restore(show, text, now, &error);
	free(text);
	if (result > 0)
		log_line(LOG_NOTICE, "%s%d saved layer%s not return; %s", prefix, result,
			 result == 1 ? " does" : "s do", error.text);
	if (result != -EINVAL)
		return result;
	state_file_set_aside(folder_fd, name);
	log_line(LOG_WARNING, "%sthe saved layers are damaged (%s) and now in %s%s", prefix,
		 error.text, name, SET_ASIDE_SUFFIX);
	return -ENOENT;
}

bool layer_store_restore(struct layer_store *store, struct show *show, bool simulated, uint64_t now)
{
	const char *path = show->config->path;
	const char *prefix = simulated ? "sim-" : "";
	const unsigned as_word = (unsigned)word_hash(path);
	char old_name[sizeof(store->name)];
	struct error unused;

	snprintf(old_name, sizeof(old_name), "%sledd-%08x.layers", prefix, as_word);
	snprintf(store->name, sizeof(store->name), "%sledd-%08x-%08x.layers", prefix, as_word,
		 (unsigned)hash_bytes(HASH_START, path, strlen(path)));
	store->lasting_changes = UINT64_MAX;

	/* The first save tells of a folder that cannot be used. */
	const int folder_fd = open_folder(store, &unused);

	if (folder_fd < 0)
		return false;

	/* Version 0.1.0 gave the file a shorter name. */
	if (faccessat(folder_fd, store->name, F_OK, 0) < 0)
		renameat(folder_fd, old_name, folder_fd, store->name);

	const int result = layer_file_restore(folder_fd, store->name, false, show, now);

	if (result < 0 && result != -ENOENT)
		log_line(LOG_WARNING, "cannot read %s in the runtime folder: %s", store->name,
			 strerror(-result));
	close(folder_fd);
	return result >= 0;
}

static int write_layers(struct layer_store *store, const char *text, struct error *error)
{
	const int folder_fd = open_folder(store, error);

	if (folder_fd < 0)
		return folder_fd;

	const int result = state_file_replace(folder_fd, store->name, text);

	close(folder_fd);
	return result < 0 ? fail(error, -result, "%s", strerror(-result)) : 0;
}

static bool file_is_there(const struct layer_store *store)
{
	struct error unused;
	const int folder_fd = open_folder(store, &unused);

	if (folder_fd < 0)
		return false;

	const bool there = faccessat(folder_fd, store->name, F_OK, 0) == 0;

	close(folder_fd);
	return there;
}

static void save(struct layer_store *store, const struct show *show, bool stays_lit, bool always)
{
	struct error error;
	char *text = saved_format(show, stays_lit);
	int result = text ? 0 : fail(&error, ENOMEM, DOCUMENT_FAILURE);

	if (text && (always || store->failing || !store->text || strcmp(text, store->text) != 0))
		result = write_layers(store, text, &error);
	if (result < 0 && !store->failing)
		log_line(LOG_WARNING, "cannot save %s in the runtime folder: %s", store->name,
			 error.text);
	if (result == 0 && store->failing)
		log_line(LOG_NOTICE, "the layers are saved again");
	store->failing = result < 0;
	free(store->text);
	store->text = text;
}

void layer_store_save(struct layer_store *store, const struct show *show, bool stays_lit)
{
	save(store, show, stays_lit, true);
}

void layer_store_repair(struct layer_store *store, const struct show *show)
{
	if (store->failing || !file_is_there(store))
		save(store, show, true, true);
}

void layer_store_follow(struct layer_store *store, const struct show *show)
{
	if (store->lasting_changes == show->stack.lasting_changes)
		return;
	store->lasting_changes = show->stack.lasting_changes;
	save(store, show, true, false);
}

void layer_store_close(struct layer_store *store)
{
	free(store->text);
}
