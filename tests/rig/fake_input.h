/* An input device that is a FIFO. Its description is in $FAKE_I2C_DIR, named after its inode. */
#pragma once

#include <linux/input.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#define FAKE_INPUT_NAME "Fake input"
/* An absolute axis is like that of the kernel's rotary-encoder, and starts at 0. */
#define FAKE_INPUT_STEPS 24

/* For each type, a bit for each code. Those of type 0 are the types. */
struct fake_input {
	unsigned long bits[EV_CNT][KEY_CNT / (8 * sizeof(long))];
};

/* Opens the description of a FIFO. Returns NULL if it has none. */
static inline FILE *fake_input_open(int fd, const char *mode)
{
	const char *folder = getenv("FAKE_I2C_DIR");
	struct stat status;
	char path[4096];

	if (!folder || fstat(fd, &status) < 0 || !S_ISFIFO(status.st_mode))
		return NULL;
	snprintf(path, sizeof(path), "%s/input-%llu", folder, (unsigned long long)status.st_ino);
	return fopen(path, mode);
}
