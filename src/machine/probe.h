/* Reads one source again and again, and finds it anew when it has moved or gone. */
#pragma once

#include <limits.h>

#include "machine/source.h"

struct probe {
	struct source source;
	const char *root;
	struct text_reader *reader; /* in the place of the source's `field` and `match` */
	int *files;
	size_t file_count;
	bool may_keep; /* they are the kernel's own, which fail once their device has gone */
	uint64_t found_at;
	uint64_t now; /* of the reading under way */
	/* Each struct reading gets a copy of these two. */
	uint64_t interval;
	char found[SOURCE_NAME_SIZE];
	struct {
		bool is_up;
		uint64_t known_until; /* till then, a reading does not ask, and so cannot block */
	} link;
	struct {
		uint64_t busy;
		uint64_t total;
		uint64_t at;	/* when those two were read */
		double percent; /* negative while unknown */
	} cpu;
};

/* `root` is put before the system's files. It may be "", and must outlive the probe. */
int probe_init(struct probe *probe, const struct source *source, const char *root,
	       struct error *error);
void probe_free(struct probe *probe);
/* Whether a reading at this time could take long. */
bool probe_may_block(const struct probe *probe, uint64_t now);
void probe_read(struct probe *probe, uint64_t now, struct reading *reading);

/* The rest is for the readers. Those that fail return a negative errno, with a message. */

/* Writes the path of one of the system's files, with the root before it. */
void probe_path(const struct probe *probe, char path[PATH_MAX], const char *format, ...)
	PRINTF_LIKE(3);
/* Writes a path that the user gave, with the root before it if it is in /proc, /sys or /dev. */
void probe_given_path(const struct probe *probe, char path[PATH_MAX], const char *given);
/* Whether `path` is that folder, or within it. */
bool path_lies_in(const char *path, const char *folder);
/* Opens the next of the probe's files. */
int probe_open(struct probe *probe, const char *path, struct error *error);
/* Closes all of the probe's files. */
void probe_close(struct probe *probe);
/* Reads the start of one of the probe's files, counted from 0. Returns the text's length. */
int probe_text(const struct probe *probe, size_t file, char *text, size_t size,
	       struct error *error);
/* Reads the whole number that one of the probe's files holds. */
int probe_integer(const struct probe *probe, size_t file, int64_t *value, struct error *error);
/* Reads the first line of FOLDER/NAME. Returns false, and gives "", if it cannot. */
bool probe_attribute(const char *folder, const char *name, char text[SOURCE_NAME_SIZE]);
/* Whether the first line of FOLDER/NAME is this word. */
bool probe_attribute_is(const char *folder, const char *name, const char *word);

/* Is given a folder's entry by its path and its name, and returns true to end the walk. */
typedef bool probe_visitor(const char *path, const char *name, void *context);
/* Visits the entries that match a shell pattern, 2 before 10. Returns whether a visit ended it. */
bool probe_walk(const char *folder, const char *pattern, probe_visitor *visit, void *context);
/* Walks one of the system's folders, such as /sys/block, within the root. */
bool probe_walk_system(const struct probe *probe, const char *folder, const char *pattern,
		       probe_visitor *visit, void *context);
/* Whether the folder has an entry that matches. */
bool probe_has(const char *folder, const char *pattern);
/* A visitor that appends the name to the struct error that is its context. */
bool probe_list_add(const char *path, const char *name, void *names);
