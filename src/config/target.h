/* Targets such as "ring:1-3+top:7" as lists of pixels. */
#pragma once

#include "config/config.h"
#include "scene/color.h"

#define NO_CHANNEL UINT16_MAX
#define PIXEL_NAME_SIZE (NAME_SIZE + 16)

enum pixel_source {
	PIXEL_OF_LIGHT,
	PIXEL_OF_DEVICE, /* of its target "rgb" */
	PIXEL_CHANNEL,
};

struct pixel {
	uint16_t channel[4]; /* red, green, blue, white; NO_CHANNEL where it is left alone */
	uint8_t width;
	uint8_t source;
	bool bare; /* named as a channel, and so takes no colour */
	uint32_t owner;
	uint32_t number;
};

struct target {
	struct pixel *pixels;
	size_t count;
	size_t capacity;
};

/*
 * Adds to the target. `selected` is the device given with -d, or NO_DEVICE.
 * -ECANCELED means that the target uses something whose fault was reported before.
 */
int target_parse(const struct config *config, int selected, const char *text, struct target *target,
		 struct error *error);
/* Adds all its channels. */
int target_add_device(const struct config *config, size_t device, struct target *target,
		      struct error *error);
void target_free(struct target *target);
/* The number of channels in a frame for it. */
size_t target_width(const struct target *target);
/* Whether they have as many pixels, each of the same width. */
bool target_same_shape(const struct target *a, const struct target *b);
/* Leaves alone what `model`, which has the same shape, leaves alone. */
void target_copy_gaps(struct target *target, const struct target *model);
/* Refuses a colour on bare channels. */
int target_check_palette(const struct config *config, const struct pixel *pixels, size_t count,
			 const struct palette *palette, struct error *error);

/* A target for this pixel alone. */
void pixel_name(const struct config *config, int selected, const struct pixel *pixel,
		char name[PIXEL_NAME_SIZE]);
struct pixel_value pixel_read(const struct pixel *pixel, const uint16_t *levels);
void pixel_write(const struct pixel *pixel, struct pixel_value value, uint16_t *levels);
