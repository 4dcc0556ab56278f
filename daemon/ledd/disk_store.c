#include "daemon/ledd/disk_store.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/ledd/layer_store.h"
#include "layers/play.h"
#include "layers/saving/saved.h"
#include "util/descriptor.h"
#include "util/hash.h"
#include "util/log.h"
#include "util/state_file.h"
#include "util/text.h"
#include "util/thread.h"

#define DEFAULT_FOLDER "/var/lib/ledd"
/* Writes are rare, so their end is polled for. */
#define POLL_INTERVAL (100 * MILLISECOND)
#define EXIT_PATIENCE (10 * SECOND)
#define FOLDER_FLAGS (O_RDONLY | O_DIRECTORY | O_CLOEXEC)

static void choose_file(struct disk_store *store, const char *config_path, bool simulated)
{
	const char *folder = getenv("STATE_DIRECTORY");

	/* A trial on simulated chips leaves nothing in the system's folder. */
	if (!folder || !*folder)
		folder = simulated ? "" : DEFAULT_FOLDER;
	/* Systemd joins a unit's several folders with colons. */
	snprintf(store->folder, sizeof(store->folder), "%.*s", (int)strcspn(folder, ":"), folder);
	snprintf(store->path, sizeof(store->path), "%s/%sledd-%08x.remembered", store->folder,
		 simulated ? "sim-" : "",
		 (unsigned)hash_bytes(HASH_START, config_path, strlen(config_path)));
}

static bool is_wanted(const struct disk_store *store, const struct show *show)
{
	return show->config->remember && store->folder[0];
}

static void warn_once(struct disk_store *store, const char *verb, const char *reason)
{
	if (!store->failing)
		log_line(LOG_WARNING, "remember: cannot %s %s: %s", verb, store->path, reason);
	store->failing = true;
}

void disk_store_restore(struct disk_store *store, struct show *show, bool simulated, bool has_begun,
			uint64_t now)
{
	CLEANUP(text_free) char *text = NULL;

	choose_file(store, show->config->path, simulated);
	store->is_on = is_wanted(store, show);
	/* A file that is not kept up must go, or it would restore an old picture some day. */
	store->must_delete = !store->is_on && store->folder[0] && access(store->path, F_OK) == 0;
	if (has_begun) {
		if (store->is_on)
			state_file_read(AT_FDCWD, store->path, SAVED_MAX_SIZE, &text);
		autosave_start(&store->autosave, show);
		autosave_invalidate(&store->autosave, text, now);
		return;
	}

	const int result =
		store->is_on ? layer_file_restore(store->path, AFTER_REBOOT, show, now) : -ENOENT;

	store->failing = result < 0 && result != -ENOENT;
	if (result < 0) {
		play_startup(&show->stack, now);
		show_begin(show, false, now);
	}
	autosave_start(&store->autosave, show);
}

static void sync_folder(int from_fd, const char *path)
{
	CLEANUP(descriptor_close) const int fd = openat(from_fd, path, FOLDER_FLAGS);

	if (fd >= 0)
		fsync(fd);
}

static int delete_file(const struct disk_store *store)
{
	if (unlink(store->path) < 0)
		return errno == ENOENT ? 0 : -errno;
	sync_folder(AT_FDCWD, store->folder);
	return 0;
}

static int write_file(const struct disk_store *store)
{
	const int creation = state_file_create_folder(store->folder, 0755);
	CLEANUP(descriptor_close) const int folder_fd = open(store->folder, FOLDER_FLAGS);

	if (folder_fd < 0)
		return errno == ENOENT && creation < 0 && creation != -EEXIST ? creation : -errno;
	/* Else a power cut could take the new folder with it. */
	if (creation == 0)
		sync_folder(folder_fd, "..");
	return state_file_replace(folder_fd, basename(store->path), store->writing,
				  strlen(store->writing), true);
}

static void *run_writer(void *context)
{
	struct disk_store *store = context;

	store->write_result = *store->writing ? write_file(store) : delete_file(store);
	return NULL;
}

static void take_result(struct disk_store *store, int result, uint64_t now)
{
	free(store->writing);
	store->writing = NULL;
	if (result < 0) {
		warn_once(store, store->is_on ? "write" : "delete", strerror(-result));
		autosave_invalidate(&store->autosave, NULL, now);
		return;
	}
	if (store->failing && store->is_on)
		log_line(LOG_NOTICE, "remember: the lights are remembered again");
	store->failing = false;
}

/* Takes the text over. For NULL it starts a deletion that is due, or nothing. */
static void start_write(struct disk_store *store, char *text, uint64_t now)
{
	store->writing = !text && store->must_delete ? strdup("") : text;
	store->must_delete = false;
	if (store->writing && !thread_start(&store->writer, run_writer, store))
		take_result(store, -ENOMEM, now);
}

/* Returns whether no write is under way by the deadline. */
static bool finish_write(struct disk_store *store, uint64_t deadline, uint64_t now)
{
	if (store->writing && thread_join_by(store->writer, deadline))
		take_result(store, store->write_result, now);
	return !store->writing;
}

static void follow_reload(struct disk_store *store, const struct show *show, uint64_t now)
{
	if (show->config->remember && !store->folder[0] && !store->has_told_of_no_folder) {
		log_line(LOG_NOTICE, "remember: with --sim, nothing is kept unless STATE_DIRECTORY "
				     "names a folder");
		store->has_told_of_no_folder = true;
	}
	if (store->is_on == is_wanted(store, show))
		return;
	store->is_on = !store->is_on;
	store->must_delete = !store->is_on;
	autosave_invalidate(&store->autosave, NULL, now);
}

uint64_t disk_store_follow(struct disk_store *store, const struct show *show, uint64_t now)
{
	follow_reload(store, show, now);
	autosave_follow(&store->autosave, show, now);
	if (finish_write(store, 0, now))
		start_write(store,
			    store->is_on ? autosave_take(&store->autosave, show, false, now) : NULL,
			    now);
	if (store->writing)
		return now + POLL_INTERVAL;
	return store->is_on ? store->autosave.due : NEVER;
}

void disk_store_stop(struct disk_store *store, const struct show *show, uint64_t now)
{
	follow_reload(store, show, now);
	/* A write that is under way may yet fail. */
	if (!finish_write(store, 0, now))
		autosave_invalidate(&store->autosave, NULL, now);
	if (store->is_on)
		store->last_text = autosave_take(&store->autosave, show, true, now);
}

void disk_store_close(struct disk_store *store)
{
	const uint64_t now = clock_now();
	const uint64_t deadline = now + EXIT_PATIENCE;

	if (finish_write(store, deadline, now))
		start_write(store, store->last_text, now);
	else
		free(store->last_text);
	if (!finish_write(store, deadline, now))
		warn_once(store, "write", "the disk does not answer");
	autosave_free(&store->autosave);
}
