/* The [device] and [light] sections: chips, and the pixels that their channels make. */
#pragma once

#include "config/sections.h"
#include "lib/private.h"
#include "util/number.h"
#include "util/order.h"

#define NO_DEVICE (-1)
/* The temperatures of a warm and a cool LED, where no `white` gives them. */
#define USUAL_WARM_KELVIN 2700
#define USUAL_COOL_KELVIN 6500
/* Takes the value of `rext`, where chipctl_rext_is_assumed(). */
#define ASSUMED_REXT_FORMAT                                                                        \
	"rext is not named, so %s is assumed, which is safe but may be dim; give the board's "     \
	"resistor, as in rext=4k"

struct config;
struct config_source;

/* Channels are numbered across all devices: CHIPCTL_MAX_CHANNELS for each, from 0. */
static inline size_t device_of_channel(size_t channel)
{
	return channel / CHIPCTL_MAX_CHANNELS;
}

static inline size_t first_channel(size_t device)
{
	return device * CHIPCTL_MAX_CHANNELS;
}

struct device {
	char name[NAME_SIZE];	       /* "" for one that only -d describes */
	const struct section *section; /* NULL for such a one */
	struct chipctl_device *handle;
	unsigned channels;
	size_t bus; /* the index of the first device on the same bus */
	/* Devices on one bus that share a light are latched together, as a latch group. */
	size_t latch_group;   /* the index of the group's first device */
	size_t next_in_group; /* the index of the group's next device, or 0 */
	struct order order;
	uint16_t gamma; /* in thousandths */
	bool in_light;
	bool broken; /* it has a diagnostic, which its users do not repeat */
};

struct light {
	char name[NAME_SIZE];
	struct order order;
	uint16_t *channels; /* as wired */
	size_t pixel_count; /* 0 if its channels have a diagnostic, which its users do not repeat */
	uint16_t balance[4];   /* the share of its light that each LED of `order` keeps */
	uint16_t kelvin[2];    /* of a warm and a cool LED */
	uint16_t white_kelvin; /* of the white LED of an rgbw pixel, or 0 if it is neutral */
	uint16_t brightness;   /* its own level at the start */
};

/* A struct, so that a function can return it. */
struct setting_value {
	char text[CHIPCTL_SETTING_SIZE];
};

/* Whether a device is the one that a client has chosen. With NO_DEVICE, each is. */
static inline bool device_is_selected(int selected, size_t device)
{
	return selected == NO_DEVICE || (size_t)selected == device;
}

/* Returns the number of the light's channels. */
static inline size_t light_width(const struct light *light)
{
	return light->pixel_count * light->order.width;
}

/* Returns those of a device's channels that are in the light. */
uint64_t light_channels_on(const struct light *light, size_t device);

/* Adds the sections' devices to `config`, and the source's extra one. */
void devices_load(struct config *config, const struct config_source *source);
/* Adds the sections' lights to `config`, which has its devices. */
void lights_load(struct config *config);

/* Returns the index of the device that has this name, or NO_DEVICE. */
int devices_find(const struct config *config, const char *name);
/* Returns the index of the device at the bus and address of `place`, or NO_DEVICE. */
int devices_find_place(const struct config *config, const struct chipctl_device *place);
/* Returns the index of the light that has this name, or -1. */
int devices_find_light(const struct config *config, const char *name);
/* Returns a device's name, or CHIP@BUS:ADDRESS if it has none. */
const char *device_title(const struct device *device);
/* Returns the value of a chip's setting, or "" if it has none of that name. */
struct setting_value setting_value(struct chipctl_device *handle, const char *key);
/* Returns the current that the chip's steps and range make of `current`, such as "7mA". */
struct quantity_text current_in_effect(const struct chipctl_device *handle);
/* Returns true, and says so in `note`, if that is more than a tenth below `current`. */
bool current_falls_short(struct chipctl_device *handle, struct error *note);
bool devices_are_same_part(const struct device *a, const struct device *b);
/* Adds to `why` where those of the device's modes come from that `text` mentions and are on. */
void device_name_modes(const struct device *device, const char *text, struct error *why);
