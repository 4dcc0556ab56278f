#include "rig/fake_shared_gpio.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define MAGIC 0x6770696fU

int fake_gpio_load(int fd, struct fake_gpio *gpio)
{
	return pread(fd, gpio, sizeof(*gpio), 0) == (ssize_t)sizeof(*gpio) && gpio->magic == MAGIC
		       ? 0
		       : -ENOTTY;
}

int fake_gpio_store(int fd, const struct fake_gpio *gpio)
{
	return pwrite(fd, gpio, sizeof(*gpio), 0) == (ssize_t)sizeof(*gpio) ? 0 : -EIO;
}

int fake_gpio_open(uint32_t chip, uint32_t line, bool create, struct fake_gpio *gpio)
{
	const char *folder = getenv(FAKE_FOLDER_VARIABLE);
	char suffix[16] = "";
	char path[PATH_MAX];

	if (!folder)
		return -ENOENT;
	if (line != FAKE_WHOLE_CHIP)
		snprintf(suffix, sizeof(suffix), ".%u", (unsigned)line);
	snprintf(path, sizeof(path), "%s/gpiochip%u%s", folder, (unsigned)chip, suffix);

	const int fd = open(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW | (create ? O_CREAT : 0), 0664);

	if (fd < 0)
		return -errno;
	if (fake_gpio_load(fd, gpio) == 0)
		return fd;
	*gpio = (struct fake_gpio){.magic = MAGIC, .chip = chip, .line = line};
	if (fake_gpio_store(fd, gpio) == 0)
		return fd;
	close(fd);
	return -EIO;
}
