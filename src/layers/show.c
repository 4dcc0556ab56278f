/* The show's life, its picture, and when that next changes. */
#include "layers/show.h"

#include <stdlib.h>
#include <string.h>

#include "layers/frames.h"
#include "util/clock.h"

static void free_tables(const struct show *show)
{
	free(show->levels);
	free(show->covered);
	free((void *)show->owners);
	free(show->ports);
	config_free(show->config);
}

/* Takes over the configuration, also on failure. */
static bool make_tables(struct show *show, struct config *config)
{
	const size_t channels = first_channel(config->device_count) + 1;

	show->config = config;
	show->levels = calloc(4 * channels, sizeof(*show->levels));
	show->covered = calloc(2 * channels, sizeof(*show->covered));
	show->ports = calloc(config->device_count + 1, sizeof(*show->ports));
	show->owners = (struct layer **)calloc(channels, sizeof(struct layer *));
	if (!show->levels || !show->covered || !show->owners || !show->ports) {
		free_tables(show);
		return false;
	}
	show->scratch = show->levels + channels;
	show->base = show->levels + 2 * channels;
	show->base_asked = show->levels + 3 * channels;
	show->marks = show->covered + channels;
	return true;
}

struct show *show_new(struct config *config, uint64_t now)
{
	struct show tables = {.brightness = config->brightness,
			      .reviewed_dimming = CHIPCTL_UNDIMMED,
			      .epoch = now,
			      .last_tick = now};

	if (!make_tables(&tables, config))
		return NULL;

	struct show *show = malloc(sizeof(*show));

	if (!show) {
		free_tables(&tables);
		return NULL;
	}
	*show = tables;
	for (size_t i = 0; i < config->device_count; i++)
		output_init_port(show, i);
	return show;
}

void show_free(struct show *show)
{
	if (!show)
		return;
	for (size_t i = 0; i < show->layer_count; i++)
		layer_free(show->layers[i]);
	free(show->layers);
	free_tables(show);
	free(show);
}

static void end_expired(struct show *show, uint64_t now)
{
	for (size_t i = 0; i < show->layer_count;) {
		if (show->layers[i]->end > now) {
			i++;
			continue;
		}
		show_follow(show, show->layers[i], now);
		i = 0;
	}
}

int show_reconfigure(struct show *show, struct config *config, int map[MAX_DEVICES], uint64_t now)
{
	const struct show old = *show;

	if (!make_tables(show, config)) {
		*show = old;
		return -ENOMEM;
	}
	if (config->brightness != old.config->brightness)
		show->brightness = config->brightness;
	output_carry_ports(show, &old, map);
	show_carry_layers(show, &old, map, now);
	free_tables(&old);
	end_expired(show, now);
	show->layer_changes++;
	show->lasting_changes++;
	return 0;
}

static void find_hidden(struct show *show)
{
	if (show->hidden_as_of == show->layer_changes)
		return;
	show->hidden_as_of = show->layer_changes;
	memset(show->marks, 0, show_channels(show));
	memset(show->covered, 0, show_channels(show));
	for (size_t i = show->layer_count; i-- > 0;) {
		struct layer *layer = show->layers[i];

		layer->hidden = !layer_reaches_beyond(layer, show->marks);
		if (layer->hidden || (layer->kind == LAYER_FRAMES && !layer->has_frame))
			continue;
		layer_mark(layer, show->covered);
		if (!layer->ending)
			layer_mark(layer, show->marks);
	}
}

void show_render(struct show *show, uint64_t now)
{
	find_hidden(show);
	memcpy(show->levels, show->base, show_channels(show) * sizeof(*show->base));
	for (size_t i = 0; i < show->layer_count; i++) {
		struct layer *layer = show->layers[i];

		if (layer->params.follows_clock)
			layer->tempo = (struct tempo){now, now + show->wall_offset, 0};
		if (!layer->hidden)
			layer_paint(layer, now, false, show->levels);
	}
	show->rendered_at = now;
	output_update(show);
}

void show_begin(struct show *show, bool is_lit, uint64_t now)
{
	bool fades = false;

	end_expired(show, now);
	for (size_t i = 0; i < show->layer_count; i++) {
		struct layer *layer = show->layers[i];

		if (is_lit) {
			free(layer->from);
			layer->from = NULL;
		}
		fades |= layer_is_fading(layer, now);
	}
	for (size_t i = 0; i < show->config->device_count; i++)
		show->ports[i].reads_first = fades;
	show_render(show, now);
}

void show_fade_from_found(struct show *show, size_t device, const uint16_t *levels)
{
	for (size_t i = 0; i < show->layer_count; i++) {
		const struct layer *layer = show->layers[i];

		for (size_t at = 0; layer->from && layer->priority == STARTUP_PRIORITY &&
				    at < 4 * layer->target.count;
		     at++) {
			const uint16_t channel = layer->target.pixels[at / 4].channel[at % 4];

			if (channel != NO_CHANNEL && device_of_channel(channel) == device)
				layer->from[at / 4].level[at % 4] =
					levels[channel % CHIPCTL_MAX_CHANNELS];
		}
	}
	show_render(show, show->rendered_at);
}

const uint16_t *show_asked(struct show *show, uint64_t now)
{
	memcpy(show->scratch, show->base_asked, show_channels(show) * sizeof(*show->base));
	for (size_t i = 0; i < show->layer_count; i++)
		layer_paint(show->layers[i], now, true, show->scratch);
	return show->scratch;
}

void show_tick(struct show *show, uint64_t now)
{
	for (size_t i = 0; i < show->layer_count; i++) {
		/* Only with its first frame does it cover anything. */
		show->layer_changes +=
			show->layers[i]->has_next_frame && !show->layers[i]->has_frame;
		frames_advance(show->layers[i], now);
	}
	end_expired(show, now);
	show->last_tick = now;
	rate_add(&show->ticks, 1, now);
	show_render(show, now);
}

uint64_t show_next_end(const struct show *show)
{
	uint64_t end = NEVER;

	for (size_t i = 0; i < show->layer_count; i++)
		end = earlier(end, show->layers[i]->end);
	return end;
}

uint64_t show_next_tick(const struct show *show)
{
	const uint64_t fps = show->config->fps;
	uint64_t due = NEVER;

	for (size_t i = 0; i < show->layer_count; i++) {
		const struct layer *layer = show->layers[i];

		due = earlier(due, layer->has_next_frame ? layer->frame_arrived : layer->end);
		if (layer_is_on_chip(layer) && !show->watchers)
			due = earlier(due, layer_take_back_time(layer));
		/* Nobody sees an effect move in the dark; a fade still has to arrive. */
		else if (!layer->hidden &&
			 (show->brightness || layer_is_fading(layer, show->rendered_at)))
			due = earlier(due, layer_next_change(layer, show->rendered_at));
	}
	if (due == NEVER)
		return NEVER;
	if (due <= show->last_tick)
		due = show->last_tick + 1;

	/* The first point of the grid that is not before it. Whole seconds are set aside. */
	const uint64_t into_second = (due - show->epoch) % SECOND;
	const uint64_t tick = (into_second * fps + SECOND - 1) / SECOND;

	return due - into_second + tick * SECOND / fps;
}
