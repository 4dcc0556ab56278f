/* Reads one source again and again, and finds it anew when it has moved or gone. */
#pragma once

#include <limits.h>

#include "machine/source.h"

struct probe {
	struct source source;
	const char *root;
	int files[MAX_SOURCE_FILES];
	size_t file_count;
	bool may_keep; /* they are the kernel's own, which fail once their device has gone */
	uint64_t found_at;
	uint64_t now; /* of the reading under way */
	char found[SOURCE_NAME_SIZE];
	struct {
		uint64_t busy;
		uint64_t total;
		uint64_t at;	/* when those two were read */
		double percent; /* negative while unknown */
	} cpu;
};

/* `root` is put before /proc, /sys and /dev. It may be "", and must outlive the probe. */
void probe_init(struct probe *probe, const struct source *source, const char *root);
void probe_close(struct probe *probe);
/* Waits for as long as the source does, which matters only if its kind `may_block`. */
void probe_read(struct probe *probe, uint64_t now, struct reading *reading);

/* The rest is for the readers. Those that fail return a negative errno, with a message. */

/* Writes a path, with the root before it where that applies. */
void probe_path(const struct probe *probe, char path[PATH_MAX], const char *format, ...)
	PRINTF_LIKE(3);
/* Opens the next of the probe's files. */
int probe_open(struct probe *probe, const char *path, struct error *error);
/* Reads the start of one of those, counted from 0, as a string. Returns its length. */
int probe_text(const struct probe *probe, size_t file, char *text, size_t size,
	       struct error *error);
/* Reads the whole number that one of those holds. */
int probe_integer(const struct probe *probe, size_t file, int64_t *value, struct error *error);
/* Reads the first line of FOLDER/NAME. Returns false, and gives "", if it cannot. */
bool probe_attribute(const char *folder, const char *name, char text[SOURCE_NAME_SIZE]);

/* Is given a folder's entry by its path and its name, and returns true to end the walk. */
typedef bool probe_visitor(const char *path, const char *name, void *context);
/* Visits the entries that match a shell pattern, 2 before 10. Returns whether a visit ended it. */
bool probe_walk(const char *folder, const char *pattern, probe_visitor *visit, void *context);
/* A visitor that appends the name to the struct error that is its context. */
bool probe_list_add(const char *path, const char *name, void *names);
