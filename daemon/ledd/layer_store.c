#include "daemon/ledd/layer_store.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/ledd/log.h"
#include "layers/play.h"
#include "layers/saved.h"
#include "util/state_file.h"
#include "util/text.h"

#define MAX_FILE_SIZE ((size_t)64 << 20)

static void open_folder(struct layer_store *store)
{
	char path[PATH_MAX];

	if (chipctl_runtime_folder(path, sizeof(path), true) == 0)
		store->folder_fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (store->folder_fd < 0)
		log_line(LOG_WARNING, "the layers will not outlast a restart: %s", path);
}

static int read_layers(const struct layer_store *store, struct show *show, uint64_t now)
{
	struct error error;
	char *text = NULL;
	int result = state_file_read(store->folder_fd, store->name, MAX_FILE_SIZE, &text);

	error_set(&error, "it is too long, or not a plain file");
	if (result == 0)
		result = saved_restore(show, text, now, &error);
	free(text);
	if (result > 0) {
		log_line(LOG_NOTICE, "%d saved layer%s not return; %s", result,
			 result == 1 ? " does" : "s do", error.text);
	} else if (result == -EINVAL) {
		state_file_set_aside(store->folder_fd, store->name);
		log_line(LOG_WARNING, "the saved layers are damaged (%s) and now in %s%s",
			 error.text, store->name, SET_ASIDE_SUFFIX);
	} else if (result < 0 && result != -ENOENT) {
		log_line(LOG_WARNING, "cannot read %s in the runtime folder: %s", store->name,
			 strerror(-result));
	}
	return result;
}

void layer_store_restore(struct layer_store *store, struct show *show, bool simulated, uint64_t now)
{
	snprintf(store->name, sizeof(store->name), "%sledd-%08x.layers", simulated ? "sim-" : "",
		 (unsigned)word_hash(show->config->path));
	store->lasting_changes = UINT64_MAX;
	open_folder(store);
	if (store->folder_fd >= 0 && read_layers(store, show, now) >= 0)
		return;
	play_startup(&show->stack, now);
	show_begin(show, false, now);
}

void layer_store_save(struct layer_store *store, const struct show *show, bool stays_lit)
{
	if (store->folder_fd < 0)
		return;

	char *text = saved_format(show, stays_lit);
	int result = text ? 0 : -ENOMEM;

	if (text && (store->failing || !store->text || strcmp(text, store->text) != 0))
		result = state_file_replace(store->folder_fd, store->name, text);
	if (result < 0 && !store->failing)
		log_line(LOG_WARNING, "cannot save %s in the runtime folder: %s", store->name,
			 strerror(-result));
	store->failing = result < 0;
	free(store->text);
	store->text = text;
}

void layer_store_follow(struct layer_store *store, const struct show *show)
{
	if (store->lasting_changes == show->stack.lasting_changes)
		return;
	store->lasting_changes = show->stack.lasting_changes;
	layer_store_save(store, show, true);
}

void layer_store_close(struct layer_store *store)
{
	if (store->folder_fd >= 0)
		close(store->folder_fd);
	free(store->text);
}
