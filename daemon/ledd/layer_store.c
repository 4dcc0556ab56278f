#include "daemon/ledd/layer_store.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/ledd/log.h"
#include "layers/saved.h"
#include "util/state_file.h"
#include "util/text.h"

#define LONGEST_FILE ((size_t)64 << 20)

static void open_folder(struct keeper *keeper)
{
	char path[PATH_MAX];

	if (chipctl_runtime_folder(path, sizeof(path), true) == 0)
		keeper->folder_fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (keeper->folder_fd < 0)
		log_line(LOG_WARNING, "the layers will not outlast a restart: %s", path);
}

static int read_layers(const struct keeper *keeper, struct show *show, uint64_t now)
{
	struct error error;
	char *text = NULL;
	int result = kept_read(keeper->folder_fd, keeper->name, LONGEST_FILE, &text);

	error_set(&error, "it is too long, or not a plain file");
	if (result == 0)
		result = saved_restore(show, text, now, &error);
	free(text);
	if (result > 0) {
		log_line(LOG_NOTICE, "%d saved layer%s not return; %s", result,
			 result == 1 ? " does" : "s do", error.text);
	} else if (result == -EINVAL) {
		kept_set_aside(keeper->folder_fd, keeper->name);
		log_line(LOG_WARNING, "the saved layers are damaged (%s) and now in %s%s",
			 error.text, keeper->name, SET_ASIDE_SUFFIX);
	} else if (result < 0 && result != -ENOENT) {
		log_line(LOG_WARNING, "cannot read %s in the runtime folder: %s", keeper->name,
			 strerror(-result));
	}
	return result;
}

void keeper_restore(struct keeper *keeper, struct show *show, bool simulated, uint64_t now)
{
	snprintf(keeper->name, sizeof(keeper->name), "%sledd-%08x.layers", simulated ? "sim-" : "",
		 (unsigned)word_hash(show->config->path));
	keeper->lasting_changes = UINT64_MAX;
	open_folder(keeper);
	if (keeper->folder_fd >= 0 && read_layers(keeper, show, now) >= 0)
		return;
	show_start_startup(show, now);
	show_begin(show, false, now);
}

void keeper_save(struct keeper *keeper, const struct show *show, bool stays_lit)
{
	if (keeper->folder_fd < 0)
		return;

	char *text = saved_format(show, stays_lit);
	int result = text ? 0 : -ENOMEM;

	if (text && (keeper->failing || !keeper->text || strcmp(text, keeper->text) != 0))
		result = kept_replace(keeper->folder_fd, keeper->name, text);
	if (result < 0 && !keeper->failing)
		log_line(LOG_WARNING, "cannot save %s in the runtime folder: %s", keeper->name,
			 strerror(-result));
	keeper->failing = result < 0;
	free(keeper->text);
	keeper->text = text;
}

void keeper_follow(struct keeper *keeper, const struct show *show)
{
	if (keeper->lasting_changes == show->lasting_changes)
		return;
	keeper->lasting_changes = show->lasting_changes;
	keeper_save(keeper, show, true);
}

void keeper_close(struct keeper *keeper)
{
	if (keeper->folder_fd >= 0)
		close(keeper->folder_fd);
	free(keeper->text);
}
