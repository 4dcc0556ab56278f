/*
 * A fake GPIO chip is the file gpiochipN in $FAKE_I2C_DIR, and gpiochipN.L for each line that has
 * been used. Each holds a struct fake_gpio. A line's file is locked for as long as it is requested.
 */
#pragma once

#include "rig/fake_shared.h"

#define FAKE_GPIO_LINES 32
#define FAKE_WHOLE_CHIP UINT32_MAX

struct fake_gpio {
	uint32_t magic;
	uint32_t chip;
	uint32_t line;
	bool denied;  /* a chip refuses to be opened */
	bool claimed; /* a kernel driver has this line */
	/* A released line stays as it was. One that is no output is pulled low. */
	bool is_output;
	bool level;
	char consumer[32];
	/* The enable pins on this line. */
	uint32_t bus;
	bool wired[FAKE_ADDRESSES];
};

/* Reads a chip's or line's file into `gpio`, and returns its descriptor or a negative errno. */
int fake_gpio_open(uint32_t chip, uint32_t line, bool create, struct fake_gpio *gpio);
/* fake_gpio_load() and fake_gpio_store() fail with a negative errno. */
int fake_gpio_load(int fd, struct fake_gpio *gpio);
int fake_gpio_store(int fd, const struct fake_gpio *gpio);
