/* What the layers make of each channel while it is on and undimmed, and of a light as a whole. */
#pragma once

#include "layers/stack.h"

/* What `status` says of some pixels. */
struct light_state {
	bool is_on;
	const char *scene;		/* that all which are lit play, or NULL */
	char color[CHIPCTL_COLOR_SIZE]; /* as hex, or "" if they are off or have several */
	uint32_t kelvin;		/* the one temperature that they were given, or 0 */
	struct pixel_value levels;	/* of each pixel's LEDs, if there is a colour */
	uint16_t color_level; /* what `color=full` would raise: full unless the colour is the
				 light's */
	bool follows_value;
	bool is_a_clients;
};

/* Whether the scene of this name has colours, and so does not take a light's. */
bool content_scene_has_colors(const struct config *config, const char *scene);
/*
 * Sets the entries of `contents` for the layer's channels, as if it were the topmost. A clear layer
 * is laid over what they hold.
 */
void content_of_layer(const struct layer *layer, uint64_t now, struct chipctl_content *contents);
/* Sets the canvas's `contents` to its base, where the switches pass that. */
void content_of_base(struct canvas *canvas);
/* Works out the canvas's `contents` and owners from the ordinary layers that the switches pass. */
void content_find(struct stack *stack, uint64_t now);
/* After content_find(): whether the channel is lit or moving, at a dimmer above 0. */
bool content_is_on(const struct stack *stack, size_t channel);
/* The same, unless the chip was found to show something else. */
bool content_is_seen(const struct stack *stack, size_t channel);
/* After content_find(): describes some pixels of one light or device. */
struct light_state content_describe(const struct stack *stack, const struct target *pixels);
/* Gives each light the colour of this lasting layer, if it is one steady, lit colour all over. */
void content_remember_colors(struct stack *stack, const struct layer *layer, uint64_t now);
/* Writes a colour as `set` takes it. */
void content_format_color(struct color color, char text[CHIPCTL_COLOR_SIZE]);
/* Writes six hex digits if they give these levels, and else the eight that spell out each LED's. */
void content_format_levels(const struct pixel *pixel, struct pixel_value levels,
			   char text[CHIPCTL_COLOR_SIZE]);
/* Returns the name of the scene or effect that has this word_hash(), or NULL. */
const char *content_scene_name(const struct config *config, uint32_t hash);
