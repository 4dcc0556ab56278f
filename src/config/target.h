/* Targets such as "ring:1-3+top:7" as lists of pixels. */
#pragma once

#include "config/config.h"
#include "scene/color.h"

#define NO_CHANNEL UINT16_MAX
#define PIXEL_NAME_SIZE (NAME_SIZE + 16)

enum pixel_source {
	PIXEL_OF_LIGHT,
	PIXEL_OF_DEVICE, /* one of a device's pixels, as in "top:rgb:1" */
	PIXEL_CHANNEL,
};

/* What the LEDs of a pixel are. Each array is in the order of its channels, not of the wiring. */
struct leds {
	uint8_t kind[4];    /* of enum led_kind */
	uint16_t cut[4];    /* the share of its level that the balance takes from each */
	uint16_t kelvin[2]; /* of a warm and a cool LED */
	uint16_t tint[3];   /* what a white LED lacks of red, green and blue, as levels */
	uint16_t gamma;	    /* in thousandths */
};

struct pixel {
	uint16_t channel[4]; /* for each of `leds`; NO_CHANNEL where it is left alone */
	struct leds leds;
	uint8_t width;
	uint8_t source;
	bool bare;	 /* named as a channel, and so takes no colour */
	uint32_t owner;	 /* the index of its light or device */
	uint32_t number; /* within its owner, from 1 */
};

struct target {
	struct pixel *pixels;
	size_t count;
	size_t capacity;
};

/*
 * Appends the pixels that `text` names. `selected` is the device given with -d, or NO_DEVICE.
 * Refuses bad text. Returns -ECANCELED, with no message, if it names a broken light or device.
 */
int target_parse(const struct config *config, int selected, const char *text, struct target *target,
		 struct error *error);
/*
 * Appends all pixels of a light, all channels of a device, or a device's rgb pixels and then the
 * channels that are left over. Once the files have loaded, it fails only for want of memory.
 */
int target_add(const struct config *config, enum pixel_source source, size_t owner,
	       struct target *target, struct error *error);
/* Removes from `text` those of its parts, joined by '+', that target_parse() refuses. */
void target_drop_missing(const struct config *config, int selected, char *text);
void target_free(struct target *target);
/* Returns the end of the run of pixels that belong to the same light or device as the first. */
size_t target_end_of_light(const struct target *target, size_t first);
/* Returns the number of channels in a frame for the target. */
size_t target_width(const struct target *target);
/* Returns the width of the widest pixel, or 1 if any is a bare channel, which takes no colour. */
unsigned target_color_width(const struct pixel *pixels, size_t count);
/* Sets the entry of each device that has one of the channels. */
void target_mark_devices(const struct target *target, bool *devices);
/* Whether two targets have as many pixels, and each pair the same width. */
bool target_same_shape(const struct target *a, const struct target *b);
/* Refuses a palette that would put a colour, rather than a level, on a bare channel. */
int target_check_palette(const struct config *config, const struct pixel *pixels, size_t count,
			 const struct palette *palette, struct error *error);

/* Writes the target that names this pixel alone, such as "ring:3". */
void pixel_name(const struct config *config, int selected, const struct pixel *pixel,
		char name[PIXEL_NAME_SIZE]);
/* Reads or writes a pixel's value in `levels`, which has the channels of all devices. */
struct pixel_value pixel_read(const struct pixel *pixel, const uint16_t *levels);
void pixel_write(const struct pixel *pixel, struct pixel_value value, uint16_t *levels);
