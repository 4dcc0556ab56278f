/*
 * For LD_PRELOAD: with $FAKE_I2C_DIR set, /dev/i2c-N leads to simulated chips and never to a real
 * node. One descriptor is the bus: the one that open() returned, or the copy that F_DUPFD_CLOEXEC
 * last made of it. No other copy is, nor one kept across exec(). /dev/gpiochipN is faked too, and
 * no GPIO request at all is passed on to the kernel.
 */
#include "rig/fake_preload.h"

#include <ctype.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define DESCRIPTORS 2048
#define I2C_DEV_MAJOR 89
#define I2C_REQUEST_GROUP 0x07
#define GPIO_REQUEST_GROUP 0xb4
#define INPUT_REQUEST_GROUP 'E'
#define NOT_A_BUS (-1)
#define NO_SUCH_BUS (FAKE_LAST_BUS + 1)

/* The headers rename and inline these functions by build flag, so the symbol is given outright. */
#define EXPORTED_AS(symbol) __asm__(symbol) __attribute__((visibility("default")))

/* Declares `next`, the function of this name that the program would otherwise have called. */
#define FIND_NEXT(wrapper, symbol)                                                                 \
	static void *_Atomic found;                                                                \
	__typeof__(&(wrapper)) next;                                                               \
	find_next(&found, symbol, &next)

struct slot {
	pthread_mutex_t mutex;
	atomic_bool in_use;
	dev_t device;
	ino_t inode;
	struct fake_client client;
};

/* By descriptor. A zeroed mutex is ready for use on Linux. */
static struct slot slots[DESCRIPTORS];

static void find_next(void *_Atomic *found, const char *symbol, void *function_pointer)
{
	void *address = *found;

	if (!address) {
		address = dlsym(RTLD_NEXT, symbol);
		*found = address;
	}
	memcpy(function_pointer, &address, sizeof(address));
}

static int with_errno(int result)
{
	if (result >= 0)
		return result;
	errno = -result;
	return -1;
}

static struct slot *lock_slot(int fd)
{
	if (fd < 0 || fd >= DESCRIPTORS || !slots[fd].in_use)
		return NULL;
	pthread_mutex_lock(&slots[fd].mutex);
	if (slots[fd].in_use)
		return &slots[fd];
	pthread_mutex_unlock(&slots[fd].mutex);
	return NULL;
}

static void free_and_unlock(struct slot *slot)
{
	slot->in_use = false;
	fake_bus_close(&slot->client.bus);
	pthread_mutex_unlock(&slot->mutex);
}

static void forget(int fd)
{
	struct slot *slot = lock_slot(fd);

	if (slot)
		free_and_unlock(slot);
}

/* fclose() and dup2() close a descriptor unseen, so the file is checked each time. */
static struct slot *lock_bus(int fd)
{
	struct slot *slot = lock_slot(fd);
	struct stat status;

	if (!slot)
		return NULL;
	if (fstat(fd, &status) == 0 && status.st_dev == slot->device &&
	    status.st_ino == slot->inode)
		return slot;
	free_and_unlock(slot);
	return NULL;
}

static int unlock_bus(struct slot *slot, int result)
{
	pthread_mutex_unlock(&slot->mutex);
	return with_errno(result);
}

static int bus_number(const char *path)
{
	static const char stem[] = "/dev/i2c";
	const size_t length = sizeof(stem) - 1;
	const char *digits;
	unsigned long number;
	char *end;

	if (!path || strncmp(path, stem, length) != 0 ||
	    (path[length] != '-' && path[length] != '/') || !getenv(FAKE_FOLDER_VARIABLE))
		return NOT_A_BUS;

	digits = &path[length + 1];
	if (!isdigit((unsigned char)digits[0]) || (digits[0] == '0' && digits[1]))
		return NO_SUCH_BUS;
	number = strtoul(digits, &end, 10);
	return *end || number > FAKE_LAST_BUS ? NO_SUCH_BUS : (int)number;
}

static int adopt(int fd, const struct fake_bus *bus)
{
	struct stat status;
	struct slot *slot;

	if (fd >= DESCRIPTORS || fstat(fd, &status) < 0) {
		close(fd);
		return -EMFILE;
	}
	forget(fd);

	slot = &slots[fd];
	pthread_mutex_lock(&slot->mutex);
	slot->device = status.st_dev;
	slot->inode = status.st_ino;
	slot->client = (struct fake_client){.bus = *bus};
	slot->in_use = true;
	pthread_mutex_unlock(&slot->mutex);
	return fd;
}

static int open_bus(int number, int flags)
{
	struct fake_bus bus;
	int result = fake_bus_open((unsigned)number, false, &bus);

	if (result < 0)
		return with_errno(result);
	result = fake_bus_adapter(&bus).denied ? -EACCES : fake_node_open((unsigned)number, flags);
	if (result >= 0)
		result = adopt(result, &bus);
	if (result < 0)
		fake_bus_close(&bus);
	return with_errno(result);
}

/* A link or a relative path could still lead to one. */
static bool is_real_node(int fd)
{
	struct stat status;

	return fd >= 0 && getenv(FAKE_FOLDER_VARIABLE) && fstat(fd, &status) == 0 &&
	       S_ISCHR(status.st_mode) && major(status.st_rdev) == I2C_DEV_MAJOR;
}

static int unless_real_node(int fd)
{
	if (!is_real_node(fd))
		return fd;
	close(fd);
	return with_errno(-ENOENT);
}

/* Returns `path`, or in `moved` its place in the fake's own sysfs. */
static const char *redirect(const char *path, char moved[PATH_MAX])
{
	static const char stem[] = "/sys/bus/i2c/devices/";
	const char *folder = getenv(FAKE_FOLDER_VARIABLE);

	if (!path || !folder || strncmp(path, stem, sizeof(stem) - 1) != 0)
		return path;
	snprintf(moved, PATH_MAX, "%s/sys/%s", folder, path + sizeof(stem) - 1);
	return moved;
}

#define REDIRECTED(path) redirect(path, (char[PATH_MAX]){""})

static bool takes_mode(int flags)
{
	return (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
}

#define READ_MODE(flags)                                                                           \
	mode_t mode = 0;                                                                           \
	if (takes_mode(flags)) {                                                                   \
		va_list arguments;                                                                 \
		va_start(arguments, flags);                                                        \
		mode = va_arg(arguments, mode_t);                                                  \
		va_end(arguments);                                                                 \
	}

#define OPEN_BUS_OR(call)                                                                          \
	(fake_is_gpio_path(path)	 ? with_errno(fake_gpio_node_open(path))                   \
	 : bus_number(path) == NOT_A_BUS ? unless_real_node(call)                                  \
					 : open_bus(bus_number(path), flags))

#define WRAP_OPEN(wrapper, symbol)                                                                 \
	int wrapper(const char *path, int flags, ...) EXPORTED_AS(symbol);                         \
	int wrapper(const char *path, int flags, ...)                                              \
	{                                                                                          \
		FIND_NEXT(wrapper, symbol);                                                        \
		READ_MODE(flags);                                                                  \
		return OPEN_BUS_OR(next(REDIRECTED(path), flags, mode));                           \
	}

#define WRAP_OPENAT(wrapper, symbol)                                                               \
	int wrapper(int folder_fd, const char *path, int flags, ...) EXPORTED_AS(symbol);          \
	int wrapper(int folder_fd, const char *path, int flags, ...)                               \
	{                                                                                          \
		FIND_NEXT(wrapper, symbol);                                                        \
		READ_MODE(flags);                                                                  \
		return OPEN_BUS_OR(next(folder_fd, path, flags, mode));                            \
	}

#define WRAP_FORTIFIED_OPEN(wrapper, symbol)                                                       \
	int wrapper(const char *path, int flags) EXPORTED_AS(symbol);                              \
	int wrapper(const char *path, int flags)                                                   \
	{                                                                                          \
		FIND_NEXT(wrapper, symbol);                                                        \
		return OPEN_BUS_OR(next(REDIRECTED(path), flags));                                 \
	}

#define WRAP_FORTIFIED_OPENAT(wrapper, symbol)                                                     \
	int wrapper(int folder_fd, const char *path, int flags) EXPORTED_AS(symbol);               \
	int wrapper(int folder_fd, const char *path, int flags)                                    \
	{                                                                                          \
		FIND_NEXT(wrapper, symbol);                                                        \
		return OPEN_BUS_OR(next(folder_fd, path, flags));                                  \
	}

/* A stream's own reads and writes pass no wrapper, so a bus is refused rather than half faked. */
#define WRAP_FOPEN(wrapper, symbol)                                                                \
	FILE *wrapper(const char *path, const char *mode) EXPORTED_AS(symbol);                     \
	FILE *wrapper(const char *path, const char *mode)                                          \
	{                                                                                          \
		FIND_NEXT(wrapper, symbol);                                                        \
		if (bus_number(path) == NOT_A_BUS && !fake_is_gpio_path(path))                     \
			return next(path, mode);                                                   \
		errno = ENOENT;                                                                    \
		return NULL;                                                                       \
	}

#define WRAP_IOCTL(wrapper, symbol)                                                                \
	int wrapper(int fd, unsigned long request, ...) EXPORTED_AS(symbol);                       \
	int wrapper(int fd, unsigned long request, ...)                                            \
	{                                                                                          \
		FIND_NEXT(wrapper, symbol);                                                        \
		struct slot *slot = request >> 8 == I2C_REQUEST_GROUP ? lock_bus(fd) : NULL;       \
		va_list arguments;                                                                 \
		void *argument;                                                                    \
		va_start(arguments, request);                                                      \
		argument = va_arg(arguments, void *);                                              \
		va_end(arguments);                                                                 \
		if ((request >> 8 & 0xff) == GPIO_REQUEST_GROUP && getenv(FAKE_FOLDER_VARIABLE))   \
			return with_errno(fake_gpio_ioctl(fd, request, argument));                 \
		if ((request >> 8 & 0xff) == INPUT_REQUEST_GROUP && getenv(FAKE_FOLDER_VARIABLE))  \
			return with_errno(fake_input_ioctl(fd, request, argument));                \
		if (!slot)                                                                         \
			return next(fd, request, argument);                                        \
		return unlock_bus(slot, fake_ioctl(&slot->client, request, argument));             \
	}

static void move_bus(int fd, int copy)
{
	struct slot *slot = copy >= 0 && copy < DESCRIPTORS ? lock_bus(fd) : NULL;

	if (!slot)
		return;

	const struct fake_client client = slot->client;

	slot->in_use = false;
	pthread_mutex_unlock(&slot->mutex);
	if (adopt(copy, &client.bus) >= 0)
		slots[copy].client = client;
}

#define WRAP_FCNTL(wrapper, symbol)                                                                \
	int wrapper(int fd, int command, ...) EXPORTED_AS(symbol);                                 \
	int wrapper(int fd, int command, ...)                                                      \
	{                                                                                          \
		FIND_NEXT(wrapper, symbol);                                                        \
		va_list arguments;                                                                 \
		va_start(arguments, command);                                                      \
		const int result = next(fd, command, va_arg(arguments, void *));                   \
		va_end(arguments);                                                                 \
		if (command == F_DUPFD_CLOEXEC)                                                    \
			move_bus(fd, result);                                                      \
		return result;                                                                     \
	}

WRAP_FCNTL(wrap_fcntl, "fcntl")
WRAP_FCNTL(wrap_fcntl64, "fcntl64")
WRAP_FCNTL(wrap_fcntl_time64, "__fcntl_time64")
WRAP_OPEN(wrap_open, "open")
WRAP_OPEN(wrap_open64, "open64")
WRAP_OPENAT(wrap_openat, "openat")
WRAP_OPENAT(wrap_openat64, "openat64")
WRAP_FORTIFIED_OPEN(wrap_open_2, "__open_2")
WRAP_FORTIFIED_OPEN(wrap_open64_2, "__open64_2")
WRAP_FORTIFIED_OPENAT(wrap_openat_2, "__openat_2")
WRAP_FORTIFIED_OPENAT(wrap_openat64_2, "__openat64_2")
WRAP_FOPEN(wrap_fopen, "fopen")
WRAP_FOPEN(wrap_fopen64, "fopen64")
WRAP_IOCTL(wrap_ioctl, "ioctl")
WRAP_IOCTL(wrap_ioctl_time64, "__ioctl_time64")

ssize_t wrap_readlink(const char *path, char *target, size_t size) EXPORTED_AS("readlink");
ssize_t wrap_readlink(const char *path, char *target, size_t size)
{
	FIND_NEXT(wrap_readlink, "readlink");

	return next(REDIRECTED(path), target, size);
}

ssize_t wrap_readlink_chk(const char *path, char *target, size_t size, size_t room)
	EXPORTED_AS("__readlink_chk");
ssize_t wrap_readlink_chk(const char *path, char *target, size_t size, size_t room)
{
	FIND_NEXT(wrap_readlink_chk, "__readlink_chk");

	return next(REDIRECTED(path), target, size, room);
}

int wrap_close(int fd) EXPORTED_AS("close");
int wrap_close(int fd)
{
	FIND_NEXT(wrap_close, "close");

	forget(fd);
	return next(fd);
}

ssize_t wrap_read(int fd, void *bytes, size_t length) EXPORTED_AS("read");
ssize_t wrap_read(int fd, void *bytes, size_t length)
{
	FIND_NEXT(wrap_read, "read");
	struct slot *slot = lock_bus(fd);

	if (!slot)
		return next(fd, bytes, length);
	return unlock_bus(slot, fake_plain_transfer(&slot->client, true, bytes, length));
}

ssize_t wrap_read_chk(int fd, void *bytes, size_t length, size_t room) EXPORTED_AS("__read_chk");
ssize_t wrap_read_chk(int fd, void *bytes, size_t length, size_t room)
{
	FIND_NEXT(wrap_read_chk, "__read_chk");

	return length > room ? next(fd, bytes, length, room) : wrap_read(fd, bytes, length);
}

ssize_t wrap_write(int fd, const void *bytes, size_t length) EXPORTED_AS("write");
ssize_t wrap_write(int fd, const void *bytes, size_t length)
{
	FIND_NEXT(wrap_write, "write");
	struct slot *slot = lock_bus(fd);

	if (!slot)
		return next(fd, bytes, length);
	return unlock_bus(slot, fake_plain_transfer(&slot->client, false, (void *)bytes, length));
}
