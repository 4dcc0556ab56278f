/* Reads one source again and again, and holds what has to last between readings. */
#pragma once

#include "machine/paths.h"

struct probe {
	struct source source;
	const char *root;
	struct text_reader *reader; /* in the place of the source's `field` and `match` */
	uint64_t now;		    /* of the reading under way */
	/* A search of /sys is costly, so while these are open, a reader takes them without one. */
	struct open_file {
		char *path;
		int fd;
	} * files;
	size_t file_count;
	uint64_t open_until;
	char found[SOURCE_NAME_SIZE]; /* this and the interval are those of the last reading */
	uint64_t interval;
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

/* The rest is for the readers. Those that fail return a result for struct reading. */

/* Returns the source's argument, with the root before it if it is in /proc, /sys or /dev. */
struct path probe_given_path(const struct probe *probe);
/* Reads the start of one of the kernel's files. -EINVAL means that its driver has said so. */
int probe_text(struct probe *probe, const char *path, char *text, size_t size, struct error *error);
/* Reads the whole number that such a file holds. */
int probe_integer(struct probe *probe, const char *path, int64_t *value, struct error *error);
