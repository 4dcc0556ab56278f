/* The kernel's v2 interface, since libgpiod's own differs between the Debian releases. */
#include "lib/bus/gpio.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/gpio.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/queue.h>
#include <unistd.h>

#include "util/descriptor.h"
#include "util/number.h"
#include "util/text.h"

#define CONSUMER "chipctl"
/* The numbers have gaps: a Raspberry Pi 5 has 0 and 10 to 13. */
#define MAX_CHIPS 64

/* The kernel grants a line once, so all of a process's users share one request. */
struct gpio_request {
	LIST_ENTRY(gpio_request) link;
	char id[GPIO_ID_SIZE];
	int fd;
	unsigned users;
};

static LIST_HEAD(, gpio_request) requests;
static pthread_mutex_t requests_mutex = PTHREAD_MUTEX_INITIALIZER;

struct line_name {
	char chip[PATH_MAX]; /* "" for any */
	char line[GPIO_MAX_NAME_SIZE];
	uint32_t offset;
};

static struct line_name parse_name(const char *name)
{
	struct line_name wanted = {0};
	const char *colon = strrchr(name, ':');
	uint32_t number = 0;

	if (colon) {
		snprintf(wanted.chip, sizeof(wanted.chip), "%.*s", (int)(colon - name), name);
		parse_decimal(colon + 1, UINT32_MAX, &wanted.offset);
	} else if (parse_decimal(name, UINT16_MAX, &number)) {
		snprintf(wanted.line, sizeof(wanted.line), "GPIO%u", (unsigned)number);
	} else {
		text_copy(wanted.line, sizeof(wanted.line), name);
	}
	return wanted;
}

/* Sets `line` if the GPIO chip at `fd` has the wanted one. */
static bool find_on_chip(int fd, const struct line_name *wanted, struct gpio_line *line)
{
	struct gpiochip_info chip = {0};

	if (ioctl(fd, GPIO_GET_CHIPINFO_IOCTL, &chip) < 0)
		return false;
	if (wanted->chip[0] && !strchr(wanted->chip, '/') && !same_word(wanted->chip, chip.name) &&
	    !same_word(wanted->chip, chip.label))
		return false;
	for (uint32_t offset = wanted->offset; offset < chip.lines; offset++) {
		struct gpio_v2_line_info info = {.offset = offset};

		if (ioctl(fd, GPIO_V2_GET_LINEINFO_IOCTL, &info) == 0 &&
		    (wanted->chip[0] || same_word(wanted->line, info.name))) {
			*line = (struct gpio_line){.chip_fd = fd, .offset = offset};
			snprintf(line->id, sizeof(line->id), "%.31s:%u", chip.name, offset);
			return true;
		}
	}
	return false;
}

static int open_line(struct gpio_line *line, const char *name, struct error *error)
{
	const struct line_name wanted = parse_name(name);
	const bool by_path = strchr(wanted.chip, '/') != NULL;
	bool denied = false;

	for (int i = 0; i < (by_path ? 1 : MAX_CHIPS); i++) {
		char path[32];

		snprintf(path, sizeof(path), "/dev/gpiochip%d", i);

		const int fd = descriptor_above_stdio(open(
			by_path ? wanted.chip : path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));

		if (fd < 0) {
			denied |= errno == EACCES || errno == EPERM;
			continue;
		}
		if (find_on_chip(fd, &wanted, line)) {
			gpio_share(line);
			return 0;
		}
		close(fd);
	}
	if (denied)
		return fail(error, EACCES,
			    "enable-gpio: no permission to open the GPIO chips; join the gpio "
			    "group, or use sudo");
	return fail(error, ENOENT, "enable-gpio: there is no line %s; 'gpioinfo' lists them", name);
}

/* Each user of a line shares a lock on the GPIO chip's node, on the byte at the line's offset. */
static bool lock_line(const struct gpio_line *line, int command, short type)
{
	struct flock range = {
		.l_type = type, .l_whence = SEEK_SET, .l_start = (off_t)line->offset, .l_len = 1};

	return fcntl(line->chip_fd, command, &range) == 0;
}

bool gpio_reserve(const struct gpio_line *line)
{
	return line->request && lock_line(line, F_OFD_SETLK, F_WRLCK);
}

void gpio_share(const struct gpio_line *line)
{
	while (line->id[0] && !lock_line(line, F_OFD_SETLKW, F_RDLCK) && errno == EINTR)
		continue;
}

/* Returns 0 if the line is with another program of ours, or has just been let go. */
static int explain_refusal(const struct gpio_line *line, const char *name, int code,
			   struct error *error)
{
	struct gpio_v2_line_info info = {.offset = line->offset};

	if (code != EBUSY || ioctl(line->chip_fd, GPIO_V2_GET_LINEINFO_IOCTL, &info) < 0)
		return fail_system(error, code, "enable-gpio: cannot have %s", name);
	if (!(info.flags & GPIO_V2_LINE_FLAG_USED) || strcmp(info.consumer, CONSUMER) == 0)
		return 0;
	return fail(error, EBUSY, "enable-gpio: %s is in use by '%s'", name, info.consumer);
}

static int join_request(struct gpio_line *line, const char *name, struct error *error)
{
	for (line->request = LIST_FIRST(&requests); line->request;
	     line->request = LIST_NEXT(line->request, link)) {
		if (strcmp(line->request->id, line->id) == 0) {
			line->request->users++;
			return 0;
		}
	}

	struct gpio_v2_line_request asked = {
		.offsets = {line->offset}, .consumer = CONSUMER, .num_lines = 1};
	const bool granted = ioctl(line->chip_fd, GPIO_V2_GET_LINE_IOCTL, &asked) == 0;
	const int fd = descriptor_above_stdio(granted ? asked.fd : -1);

	if (fd < 0)
		return explain_refusal(line, name, errno, error);
	line->request = malloc(sizeof(*line->request));
	if (!line->request) {
		close(fd);
		return out_of_memory(error);
	}
	*line->request = (struct gpio_request){.fd = fd, .users = 1};
	memcpy(line->request->id, line->id, sizeof(line->id));
	LIST_INSERT_HEAD(&requests, line->request, link);
	return 0;
}

int gpio_take(struct gpio_line *line, const char *name, bool *is_high, struct error *error)
{
	struct gpio_v2_line_values values = {.mask = 1};
	int result = line->id[0] ? 0 : open_line(line, name, error);

	if (result < 0)
		return result;
	pthread_mutex_lock(&requests_mutex);
	result = join_request(line, name, error);
	pthread_mutex_unlock(&requests_mutex);
	*is_high = !line->request ||
		   (ioctl(line->request->fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) == 0 &&
		    (values.bits & 1));
	return result;
}

int gpio_drive(const struct gpio_line *line, bool high, struct error *error)
{
	struct gpio_v2_line_config config = {
		.flags = GPIO_V2_LINE_FLAG_OUTPUT,
		.num_attrs = 1,
		.attrs = {{.attr = {.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = high},
			   .mask = 1}},
	};

	if (!line->request || ioctl(line->request->fd, GPIO_V2_LINE_SET_CONFIG_IOCTL, &config) == 0)
		return 0;
	return fail_system(error, errno, "enable-gpio: cannot drive the line");
}

void gpio_close(struct gpio_line *line)
{
	if (!line->id[0])
		return;
	pthread_mutex_lock(&requests_mutex);
	if (line->request && --line->request->users == 0) {
		LIST_REMOVE(line->request, link);
		close(line->request->fd);
		free(line->request);
	}
	pthread_mutex_unlock(&requests_mutex);
	close(line->chip_fd);
	*line = (struct gpio_line){0};
}
