#include "daemon/ledd/disk_store.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/ledd/layer_store.h"
#include "layers/play.h"
#include "layers/saving/saved.h"
#include "util/hash.h"
#include "util/log.h"
#include "util/state_file.h"

#define DEFAULT_FOLDER "/var/lib/ledd"
/* Writes are rare, so their end is polled for. */
#define POLL_INTERVAL (100 * MILLISECOND)
#define EXIT_PATIENCE (10 * SECOND)

static void choose_file(struct disk_store *store, const char *config_path, bool simulated)
{
	const char *folder = getenv("STATE_DIRECTORY");

	/* A trial on simulated chips leaves nothing in the system's folder. */
	if (!folder || !*folder)
		folder = simulated ? "" : DEFAULT_FOLDER;
	/* Systemd joins a unit's several folders with colons. */
	snprintf(store->folder, sizeof(store->folder), "%.*s", (int)strcspn(folder, ":"), folder);
	snprintf(store->name, sizeof(store->name), "%sledd-%08x.remembered",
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
		log_line(LOG_WARNING, "remember: cannot %s %s/%s: %s", verb, store->folder,
			 store->name, reason);
	store->failing = true;
}

void disk_store_restore(struct disk_store *store, struct show *show, bool simulated, bool has_begun,
			uint64_t now)
{
	char path[sizeof(store->folder) + sizeof(store->name)];
	char *text = NULL;

	choose_file(store, show->config->path, simulated);
	snprintf(path, sizeof(path), "%s/%s", store->folder, store->name);
	store->is_on = is_wanted(store, show);
	/* A file that is not kept up must go, or it would restore an old picture some day. */
	store->must_delete = !store->is_on && store->folder[0] && access(path, F_OK) == 0;
	if (has_begun) {
		if (store->is_on)
			state_file_read(AT_FDCWD, path, SAVED_MAX_SIZE, &text);
		autosave_start_behind(&store->autosave, show, text, now);
		free(text);
		return;
	}

	const int result = store->is_on ? layer_file_restore(path, true, show, now) : -ENOENT;

	if (result < 0 && result != -ENOENT)
		warn_once(store, "read", strerror(-result));
	if (result < 0) {
		play_startup(&show->stack, now);
		show_begin(show, false, now);
	}
	autosave_start_in_step(&store->autosave, show);
}

static void take_result(struct disk_store *store, int result, uint64_t now)
{
	free(store->job.text);
	store->job.text = NULL;
	store->has_job = false;
	if (result < 0) {
		warn_once(store, store->is_on ? "write" : "delete", strerror(-result));
		autosave_invalidate(&store->autosave, now);
		return;
	}
	if (store->failing && store->is_on)
		log_line(LOG_NOTICE, "remember: the lights are remembered again");
	store->failing = false;
}

static void start_job(struct disk_store *store, char *text, uint64_t now)
{
	store->job = (struct disk_job){.folder = store->folder, .name = store->name, .text = text};
	store->has_job = disk_job_start(&store->job);
	if (!store->has_job)
		take_result(store, -ENOMEM, now);
}

/* Returns whether no job is under way by the deadline. */
static bool finish_job(struct disk_store *store, uint64_t deadline, uint64_t now)
{
	if (store->has_job && disk_job_finish(&store->job, deadline))
		take_result(store, store->job.result, now);
	return !store->has_job;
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
	autosave_invalidate(&store->autosave, now);
}

uint64_t disk_store_follow(struct disk_store *store, const struct show *show, uint64_t now)
{
	follow_reload(store, show, now);
	autosave_follow(&store->autosave, show, now);
	if (!finish_job(store, 0, now))
		return now + POLL_INTERVAL;

	char *text = store->is_on ? autosave_take(&store->autosave, show, now) : NULL;

	if (text || store->must_delete)
		start_job(store, text, now);
	store->must_delete = false;
	if (store->has_job)
		return now + POLL_INTERVAL;
	return store->is_on ? store->autosave.due : NEVER;
}

void disk_store_stop(struct disk_store *store, const struct show *show, uint64_t now)
{
	follow_reload(store, show, now);
	/* A write that is under way may yet fail. */
	if (!finish_job(store, 0, now))
		autosave_invalidate(&store->autosave, now);
	if (store->is_on)
		store->last_text = autosave_take_last(&store->autosave, show, now);
}

void disk_store_close(struct disk_store *store)
{
	const uint64_t now = clock_now();
	const uint64_t deadline = now + EXIT_PATIENCE;

	if (finish_job(store, deadline, now) && (store->last_text || store->must_delete))
		start_job(store, store->last_text, now);
	else
		free(store->last_text);
	if (!finish_job(store, deadline, now))
		warn_once(store, "write", "the disk does not answer");
	autosave_free(&store->autosave);
}
