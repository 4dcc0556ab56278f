/* The kernel's v2 interface, since libgpiod's own differs between the Debian releases. */
#include "lib/bus/gpio.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "util/number.h"
#include "util/text.h"

#define CONSUMER "chipctl"
/* The numbers have gaps: a Raspberry Pi 5 has 0 and 10 to 13. */
#define MAX_CHIPS 64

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

		const int fd = open(by_path ? wanted.chip : path,
				    O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);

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

int gpio_request(const char *name, int *fd, bool *is_high, struct error *error)
{
	struct gpio_v2_line_info line = {0};
	const int chip_fd = find_line(name, &line, error);

	if (chip_fd < 0)
		return chip_fd;

	struct gpio_v2_line_request request = {
		.offsets = {line.offset}, .consumer = CONSUMER, .num_lines = 1};
	struct gpio_v2_line_values values = {.mask = 1};
	const int code = ioctl(chip_fd, GPIO_V2_GET_LINE_IOCTL, &request) < 0 ? errno : 0;

	close(chip_fd);
	if (code == EBUSY && strcmp(line.consumer, CONSUMER) == 0) {
		*fd = GPIO_SHARED;
		*is_high = true;
		return 0;
	}
	if (code == EBUSY)
		return fail(error, EBUSY, "enable-gpio: %s is in use by '%s'", name, line.consumer);
	if (code != 0) {
		error_set(error, "enable-gpio: cannot have %s: %s", name, strerror(code));
		return system_failure(code);
	}
	*fd = request.fd;
	*is_high =
		ioctl(request.fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) == 0 && (values.bits & 1);
	return 0;
}

int gpio_drive(int fd, bool high, struct error *error)
{
	struct gpio_v2_line_config config = {
		.flags = GPIO_V2_LINE_FLAG_OUTPUT,
		.num_attrs = 1,
		.attrs = {{.attr = {.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = high},
			   .mask = 1}},
	};

	if (fd == GPIO_SHARED)
		return high ? 0
			    : fail(error, EBUSY,
				   "enable-gpio: another chip in use shares the line");
	if (ioctl(fd, GPIO_V2_LINE_SET_CONFIG_IOCTL, &config) == 0)
		return 0;

	const int code = errno;

	error_set(error, "enable-gpio: cannot drive the line: %s", strerror(code));
	return system_failure(code);
}
