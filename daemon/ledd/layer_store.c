#include "daemon/ledd/layer_store.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/document.h"
#include "util/hash.h"
#include "util/log.h"
#include "util/state_file.h"
#include "util/text.h"

/* The folder may be another one each time, and is made again if it is gone. */
static int find_file(const struct layer_store *store, char path[PATH_MAX], struct error *error)
{
	const int result = chipctl_runtime_folder(path, PATH_MAX - NAME_MAX, true);

	if (result < 0)
		return fail(error, -result, "%s", path);
	if (store->on_folder)
		store->on_folder(store->context, path);
	text_append(path, PATH_MAX, "/%s", store->name);
	return 0;
}

int layer_file_restore(const char *path, enum occasion occasion, struct show *show, uint64_t now)
{
	const char *prefix = occasion == AFTER_REBOOT ? "remember: " : "";
	struct error error = {"it is too long, or not a plain file"};
	CLEANUP(text_free) char *text = NULL;
	const int reading = state_file_read(AT_FDCWD, path, SAVED_MAX_SIZE, &text);
	const int result = reading < 0 ? reading : saved_restore(show, text, occasion, now, &error);

	if (result > 0)
		log_line(LOG_NOTICE, "%s%d saved layer%s not return; %s", prefix, result,
			 result == 1 ? " does" : "s do", error.text);
	if (result < 0 && result != -ENOENT && result != -EINVAL)
		log_line(LOG_WARNING, "%scannot read %s: %s", prefix, path, strerror(-result));
	if (result != -EINVAL)
		return result;
	state_file_set_aside(AT_FDCWD, path);
	log_line(LOG_WARNING, "%sthe saved layers are damaged (%s) and now in %s%s", prefix,
		 error.text, path, SET_ASIDE_SUFFIX);
	return -ENOENT;
}

/* Version 0.1.0 named the file without the second hash. */
static void migrate_name(const char *path)
{
	char old_path[PATH_MAX];

	snprintf(old_path, sizeof(old_path), "%.*s.layers", (int)(strrchr(path, '-') - path), path);
	if (access(path, F_OK) < 0)
		rename(old_path, path);
}

bool layer_store_restore(struct layer_store *store, struct show *show, bool simulated, uint64_t now)
{
	const char *config = show->config->path;
	char path[PATH_MAX];

	snprintf(store->name, sizeof(store->name), "%sledd-%08x-%08x.layers",
		 simulated ? "sim-" : "", (unsigned)word_hash(config),
		 (unsigned)hash_bytes(HASH_START, config, strlen(config)));
	store->lasting_changes = UINT64_MAX;
	/* The first save tells of a folder that cannot be used. */
	if (find_file(store, path, NO_MESSAGE) < 0)
		return false;
	migrate_name(path);
	return layer_file_restore(path, AFTER_RESTART, show, now) >= 0;
}

static int write_layers(const struct layer_store *store, const char *text, struct error *error)
{
	char path[PATH_MAX];

	if (!text)
		return fail(error, ENOMEM, DOCUMENT_FAILURE);
	if (find_file(store, path, error) < 0)
		return -EIO;

	const int result = state_file_replace(AT_FDCWD, path, text, strlen(text), false);

	return result < 0 ? fail(error, -result, "%s", strerror(-result)) : 0;
}

/* Takes the text over. */
static void save(struct layer_store *store, char *text)
{
	struct error error;
	const bool fails = write_layers(store, text, &error) < 0;

	if (fails && !store->failing)
		log_line(LOG_WARNING, "cannot save %s in the runtime folder: %s", store->name,
			 error.text);
	if (!fails && store->failing)
		log_line(LOG_NOTICE, "the layers are saved again");
	store->failing = fails;
	free(store->text);
	store->text = text;
}

void layer_store_save(struct layer_store *store, const struct show *show, bool stays_lit)
{
	save(store, saved_format(show, stays_lit));
}

void layer_store_repair(struct layer_store *store, const struct show *show)
{
	char path[PATH_MAX];

	if (store->failing || find_file(store, path, NO_MESSAGE) < 0 || access(path, F_OK) < 0)
		layer_store_save(store, show, true);
}

void layer_store_follow(struct layer_store *store, const struct show *show)
{
	if (store->lasting_changes == show->stack.lasting_changes)
		return;
	store->lasting_changes = show->stack.lasting_changes;

	char *text = saved_format(show, true);

	/* Many requests, such as a monitor's, change nothing that is saved. */
	if (text && store->text && strcmp(text, store->text) == 0)
		free(text);
	else
		save(store, text);
}

void layer_store_close(struct layer_store *store)
{
	free(store->text);
}
