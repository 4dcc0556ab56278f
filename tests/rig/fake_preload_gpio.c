/* What the kernel does with a request to /dev/gpiochipN, in version 2 and for a single line. */
#include "rig/fake_preload.h"
#include "rig/fake_shared_gpio.h"

#include <errno.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define NODE_STEM "/dev/gpiochip"

bool fake_is_gpio_path(const char *path)
{
	return path && strncmp(path, NODE_STEM, strlen(NODE_STEM)) == 0 &&
	       getenv(FAKE_FOLDER_VARIABLE);
}

int fake_gpio_node_open(const char *path)
{
	const char *digits = path + strlen(NODE_STEM);
	struct fake_gpio chip = {0};
	char *end = NULL;
	const unsigned long number = strtoul(digits, &end, 10);

	if (end == digits || *end)
		return -ENOENT;

	const int fd = fake_gpio_open((uint32_t)number, FAKE_WHOLE_CHIP, false, &chip);

	if (fd < 0 || !chip.denied)
		return fd;
	close(fd);
	return -EACCES;
}

static bool is_zeroed(const void *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		if (((const uint8_t *)bytes)[i])
			return false;
	return true;
}

static int describe_chip(const struct fake_gpio *chip, struct gpiochip_info *info)
{
	*info = (struct gpiochip_info){.lines = FAKE_GPIO_LINES};
	snprintf(info->name, sizeof(info->name), "gpiochip%u", (unsigned)chip->chip);
	snprintf(info->label, sizeof(info->label), "pinctrl-fake%u", (unsigned)chip->chip);
	return 0;
}

static int describe_line(const struct fake_gpio *chip, struct gpio_v2_line_info *info)
{
	struct fake_gpio line = {0};

	if (info->offset >= FAKE_GPIO_LINES || !is_zeroed(info->padding, sizeof(info->padding)))
		return -EINVAL;

	const int fd = fake_gpio_open(chip->chip, info->offset, false, &line);
	const bool used = line.claimed || (fd >= 0 && flock(fd, LOCK_SH | LOCK_NB) < 0);

	if (fd >= 0)
		close(fd);
	*info = (struct gpio_v2_line_info){
		.offset = info->offset,
		.flags = (used ? GPIO_V2_LINE_FLAG_USED : 0) |
			 (line.is_output ? GPIO_V2_LINE_FLAG_OUTPUT : GPIO_V2_LINE_FLAG_INPUT),
	};
	snprintf(info->name, sizeof(info->name), "GPIO%u", (unsigned)info->offset);
	if (used)
		memcpy(info->consumer, line.consumer, sizeof(info->consumer));
	return 0;
}

static int drive_pins(const struct fake_gpio *line)
{
	struct fake_adapter adapter;
	struct fake_bus bus;

	if (is_zeroed(line->wired, sizeof(line->wired)))
		return 0;

	const int result = fake_bus_open(line->bus, false, &bus);

	if (result < 0)
		return result;

	struct sim_bus *chips = fake_bus_lock(&bus, &adapter);

	for (uint8_t address = 0; address < FAKE_ADDRESSES; address++) {
		if (!line->wired[address])
			continue;
		sim_inject(chips, address, SIM_ENABLE_PIN, line->level, fake_now_us());
		if (!line->level)
			adapter.hung[address] = false;
	}
	fake_bus_unlock(&bus, &adapter);
	fake_bus_close(&bus);
	return 0;
}

static int configure(int fd, struct fake_gpio *line, const struct gpio_v2_line_config *config)
{
	const uint64_t directions = GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_OUTPUT;
	const bool before = line->level;

	if ((config->flags & ~directions) || config->flags == directions ||
	    config->num_attrs > GPIO_V2_LINE_NUM_ATTRS_MAX ||
	    !is_zeroed(config->padding, sizeof(config->padding)))
		return -EINVAL;
	/* Without a direction the line is left alone, and an output without a value is low. */
	if (config->flags) {
		line->is_output = config->flags == GPIO_V2_LINE_FLAG_OUTPUT;
		line->level = false;
	}
	for (uint32_t i = config->num_attrs; config->flags && line->is_output && i-- > 0;)
		if (config->attrs[i].attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES &&
		    (config->attrs[i].mask & 1))
			line->level = config->attrs[i].attr.values & 1;

	const int result = fake_gpio_store(fd, line);

	return result < 0 || line->level == before ? result : drive_pins(line);
}

static int request_line(const struct fake_gpio *chip, struct gpio_v2_line_request *request)
{
	struct fake_gpio line = {0};

	if (request->num_lines != 1 || request->offsets[0] >= FAKE_GPIO_LINES ||
	    !is_zeroed(request->padding, sizeof(request->padding)))
		return -EINVAL;

	const int fd = fake_gpio_open(chip->chip, request->offsets[0], true, &line);

	if (fd < 0)
		return fd;
	memcpy(line.consumer, request->consumer, sizeof(line.consumer) - 1);

	const int result = line.claimed || flock(fd, LOCK_EX | LOCK_NB) < 0
				   ? -EBUSY
				   : configure(fd, &line, &request->config);

	if (result < 0)
		close(fd);
	else
		request->fd = fd;
	return result;
}

static int get_values(const struct fake_gpio *line, struct gpio_v2_line_values *values)
{
	if (!(values->mask & 1))
		return -EINVAL;
	values->bits = line->level;
	return 0;
}

int fake_gpio_ioctl(int fd, unsigned long request, void *argument)
{
	struct fake_gpio gpio;

	if (fake_gpio_load(fd, &gpio) < 0)
		return -ENOTTY;
	if (!argument)
		return -EFAULT;

	const bool is_chip = gpio.line == FAKE_WHOLE_CHIP;

	if (is_chip && request == GPIO_GET_CHIPINFO_IOCTL)
		return describe_chip(&gpio, argument);
	if (is_chip && request == GPIO_V2_GET_LINEINFO_IOCTL)
		return describe_line(&gpio, argument);
	if (is_chip && request == GPIO_V2_GET_LINE_IOCTL)
		return request_line(&gpio, argument);
	if (!is_chip && request == GPIO_V2_LINE_GET_VALUES_IOCTL)
		return get_values(&gpio, argument);
	if (!is_chip && request == GPIO_V2_LINE_SET_CONFIG_IOCTL)
		return configure(fd, &gpio, argument);
	return -EINVAL;
}
