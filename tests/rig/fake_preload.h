/* The layers of the preloaded library. Functions give 0 or more, or a negative errno. */
#pragma once

#include "rig/fake_shared.h"

#include <linux/i2c.h>

/* What i2c-dev keeps for each open file. */
struct fake_client {
	struct fake_bus bus;
	uint8_t address;
};

int fake_ioctl(struct fake_client *client, unsigned long request, void *argument);
/* read() or write() on the node. Returns the number of bytes. */
int fake_plain_transfer(struct fake_client *client, bool reading, void *bytes, size_t length);

/* Runs the messages between one START and STOP, if the adapter has `function`, and logs them. */
int fake_transfer(struct fake_bus *bus, uint32_t function, const char *kind,
		  struct i2c_msg *messages, size_t count);

bool fake_is_gpio_path(const char *path);
/* Opens a fake /dev/gpiochipN, and returns a descriptor. */
int fake_gpio_node_open(const char *path);
/* Runs a GPIO ioctl. -ENOTTY for any descriptor but those of the fake's chips and lines. */
int fake_gpio_ioctl(int fd, unsigned long request, void *argument);

/* Answers for a FIFO that fake-input has made an input device. Returns as the kernel does. */
int fake_input_ioctl(int fd, unsigned long request, void *argument);
