/* What the layers make of each channel while it is on and undimmed, and of a light as a whole. */
#pragma once

#include "layers/stack.h"

struct content {
	struct chipctl_content light;
	const struct layer *owner; /* the topmost layer that is not clear there, or NULL */
	uint16_t clear;		   /* the share of the base that shows through the layers */
};

/* A stack has room for one set, which is valid until the stack changes or the next is asked for. */
struct contents {
	struct mask on;	  /* lit or moving, at a dimmer above 0 */
	struct mask seen; /* the same, unless the chip was found to show something else */
	/* On, or showing a connected client's scene, which may be dark for now. */
	struct mask in_use;
	struct content of[];
};

/* What `status` says of some pixels. */
struct light_state {
	bool is_on;
	const char *scene;		/* that all which are lit play, or NULL */
	char color[CHIPCTL_COLOR_SIZE]; /* as hex, or "" if they are off or have several */
	uint32_t kelvin;		/* the one temperature that they were given, or 0 */
	struct pixel_value levels;	/* of each pixel's LEDs, if there is a colour */
	/* What `color=full` would raise. It is full unless the colour is the light's own. */
	uint16_t color_level;
	bool follows_value;
	bool is_a_clients;
};

/* Whether the scene of this name has colours, and so does not take a light's. */
bool content_scene_has_colors(const struct config *config, const char *scene);
/* Returns what the base alone shows. */
struct contents *contents_of_base(struct stack *stack);
/* Lays the layer over the contents, where it passes the switches. Leaves the masks alone. */
void contents_add(struct contents *contents, const struct layer *layer,
		  const struct control *controls, uint64_t now);
/* Returns what the base and the ordinary layers show. */
const struct contents *contents_find(struct stack *stack, uint64_t now);

/* Describes some pixels of one light or device. */
struct light_state content_describe(const struct stack *stack, const struct contents *contents,
				    const struct target *pixels);
/* Gives each light the colour of this lasting layer, if it is one steady, lit colour all over. */
void content_remember_colors(struct stack *stack, const struct layer *layer, uint64_t now);
/* Writes a colour as `set` takes it. */
void content_format_color(struct color color, char text[CHIPCTL_COLOR_SIZE]);
/* Writes six hex digits if they give these levels, and else the eight that spell out each LED's. */
void content_format_levels(const struct pixel *pixel, struct pixel_value levels,
			   char text[CHIPCTL_COLOR_SIZE]);
