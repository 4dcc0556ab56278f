#include "rig/world_memory.h"

#include <string.h>

#include "util/hash.h"

#define SAFE_AFTER (5 * SECOND)
#define MAX_STATES 256

static struct {
	struct {
		uint32_t hash;
		uint64_t since;
	} states[MAX_STATES];
	size_t count;
} memory;

static uint32_t hash_text(uint32_t hash, const char *text)
{
	return text ? hash_bytes(hash, text, strlen(text) + 1) : hash;
}

/* Leaves out layers with `repeat`, which may end at any moment. */
static uint32_t hash_state(void)
{
	const struct show *show = world.show;
	const struct layer *layer = NULL;
	uint32_t hash = hash_bytes(HASH_START, &show->brightness, sizeof(show->brightness));

	for (size_t i = 0; i < show->stack.canvas.channels; i++) {
		const struct control *control = controls_at(&show->stack.controls, i);

		hash = hash_add(hash_add(hash, control->dimmer),
				!control->off * 2U + !control->all_off);
	}
	for (size_t i = 0; (layer = stack_at(&show->stack, i)); i++) {
		if (layer->priority > 50 || layer->params.duration || layer->params.repeat ||
		    layer->client || layer->parent || layer->fade.ending ||
		    layer->kind == LAYER_FRAMES)
			continue;
		hash = hash_text(hash_text(hash, layer->name), layer->source.verb);
		hash = hash_bytes(hash, &layer->priority, sizeof(layer->priority));
		if (layer->source.words && *layer->source.words)
			hash = hash_text(hash, layer->source.words);
		for (struct cursor at = {0}; target_next(&layer->target, &at);)
			hash = hash_bytes(hash, &at.channel, sizeof(at.channel));
	}
	return hash;
}

void memory_begin(void)
{
	memory.count = 0;
}

void memory_follow(void)
{
	const uint32_t hash = hash_state();

	if (memory.count && memory.states[memory.count - 1].hash == hash)
		return;
	assert_true(memory.count < MAX_STATES);
	memory.states[memory.count].hash = hash;
	memory.states[memory.count++].since = world.now;
}

static struct {
	uint32_t hashes[MAX_STATES];
	size_t count; /* 0 if any state will do */
} allowed;

void memory_power_goes(bool is_orderly)
{
	memory_follow();
	allowed.count = 0;
	for (size_t i = memory.count; i-- > 0;) {
		allowed.hashes[allowed.count++] = memory.states[i].hash;
		if (is_orderly || memory.states[i].since + SAFE_AFTER <= world.now)
			return;
	}
	allowed.count = 0;
}

bool memory_is_back(void)
{
	const uint32_t hash = hash_state();

	for (size_t i = 0; i < allowed.count; i++)
		if (allowed.hashes[i] == hash)
			return true;
	return allowed.count == 0;
}
