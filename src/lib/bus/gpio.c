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
#include <unistd.h>

#include "util/descriptor.h"
#include "util/number.h"
#include "util/text.h"

#define CONSUMER "chipctl"
/* The numbers have gaps: a Raspberry Pi 5 has 0 and 10 to 13. */
#define MAX_CHIPS 64

/* The kernel grants a line once, so all of a process's users share one request. */
struct gpio_request {
	struct gpio_request *next;
	char id[GPIO_ID_SIZE];
	int fd;
	unsigned users;
};

static struct gpio_request *requests;
static pthread_mutex_t requests_mutex = PTHREAD_MUTEX_INITIALIZER;

struct line_name {
	char chip[PATH_MAX]; /* "" for any */
	char line[GPIO_MAX_NAME_SIZE];
	uint32_t offset;
};

static void parse_name(const char *name, struct line_name *wanted)
{
	uint32_t number = 0;

	*wanted = (struct line_name){0};
	text_copy(wanted->chip, sizeof(wanted->chip), name);

	char *colon = strrchr(wanted->chip, ':');

	if (colon) {
		*colon = '\0';
		parse_decimal(colon + 1, UINT32_MAX, &wanted->offset);
		return;
	}
	wanted->chip[0] = '\0';
	if (parse_decimal(name, UINT16_MAX, &number))
		snprintf(wanted->line, sizeof(wanted->line), "GPIO%u", (unsigned)number);
	else
		text_copy(wanted->line, sizeof(wanted->line), name);
}

static bool has_line(int fd, const struct line_name *wanted, struct gpio_v2_line_info *line)
{
	struct gpiochip_info chip = {0};

	if (ioctl(fd, GPIO_GET_CHIPINFO_IOCTL, &chip) < 0)
		return false;
	if (wanted->chip[0] && !strchr(wanted->chip, '/') && !same_word(wanted->chip, chip.name) &&
	    !same_word(wanted->chip, chip.label))
		return false;
	for (uint32_t offset = wanted->offset; offset < chip.lines; offset++) {
		*line = (struct gpio_v2_line_info){.offset = offset};
		if (ioctl(fd, GPIO_V2_GET_LINEINFO_IOCTL, line) == 0 &&
		    (wanted->chip[0] || same_word(wanted->line, line->name)))
			return true;
	}
	return false;
}

/* Returns the descriptor of the line's chip. */
static int find_line(const char *name, struct gpio_v2_line_info *line, struct error *error)
{
	struct line_name wanted;
	bool denied = false;

	parse_name(name, &wanted);

	const bool by_path = strchr(wanted.chip, '/') != NULL;

	for (int i = 0; i < (by_path ? 1 : MAX_CHIPS); i++) {
		char path[32];

		snprintf(path, sizeof(path), "/dev/gpiochip%d", i);

		const int fd = descriptor_above_stdio(open(
			by_path ? wanted.chip : path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));

		denied |= fd < 0 && (errno == EACCES || errno == EPERM);
		if (fd >= 0 && has_line(fd, &wanted, line))
			return fd;
		if (fd >= 0)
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

static int open_line(struct gpio_line *line, const char *name, struct error *error)
{
	struct gpio_v2_line_info info = {0};
	struct gpiochip_info chip = {0};
	const int chip_fd = find_line(name, &info, error);

	if (chip_fd < 0)
		return chip_fd;
	ioctl(chip_fd, GPIO_GET_CHIPINFO_IOCTL, &chip);
	*line = (struct gpio_line){.chip_fd = chip_fd, .offset = info.offset};
	snprintf(line->id, sizeof(line->id), "%.31s:%u", chip.name, (unsigned)info.offset);
	gpio_share(line);
	return 0;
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
	struct gpio_v2_line_request asked = {
		.offsets = {line->offset}, .consumer = CONSUMER, .num_lines = 1};
	struct gpio_request *request = requests;

	while (request && strcmp(request->id, line->id) != 0)
		request = request->next;
	if (!request) {
		if (ioctl(line->chip_fd, GPIO_V2_GET_LINE_IOCTL, &asked) < 0)
			return explain_refusal(line, name, errno, error);
		asked.fd = descriptor_above_stdio(asked.fd);
		if (asked.fd < 0)
			return explain_refusal(line, name, errno, error);
		request = malloc(sizeof(*request));
		if (!request) {
			close(asked.fd);
			return out_of_memory(error);
		}
		*request = (struct gpio_request){.next = requests, .fd = asked.fd};
		memcpy(request->id, line->id, sizeof(request->id));
		requests = request;
	}
	request->users++;
	line->request = request;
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

static void leave_request(struct gpio_request *request)
{
	struct gpio_request **link = &requests;

	if (--request->users > 0)
		return;
	while (*link != request)
		link = &(*link)->next;
	*link = request->next;
	close(request->fd);
	free(request);
}

void gpio_close(struct gpio_line *line)
{
	if (!line->id[0])
		return;
	pthread_mutex_lock(&requests_mutex);
	if (line->request)
		leave_request(line->request);
	pthread_mutex_unlock(&requests_mutex);
	close(line->chip_fd);
	*line = (struct gpio_line){0};
}
