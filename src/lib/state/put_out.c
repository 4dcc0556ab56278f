#include "lib/state/put_out.h"

#include <string.h>

static void keep_program(struct put_out *kept, const struct program *program, uint64_t channels)
{
	const uint64_t earlier =
		program_has_same_words(&kept->program, program) ? kept->program.channels : 0;

	if (!(program->channels & channels))
		return;
	kept->program = *program;
	kept->program.channels = earlier | (program->channels & channels);
}

void put_out_keep(struct put_out *kept, const struct light_state *light, uint64_t channels)
{
	uint64_t lit = channels & light_lit_channels(light);

	put_out_forget(kept, lit);
	/* A pattern with a count would be over by the time it came back. */
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++)
		if (light->patterns[slot].repeat)
			lit &= ~light->patterns[slot].channels;
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++) {
		struct put_out_channel *channel = &kept->channels[i];

		if (!(lit & channel_bit(i)))
			continue;
		channel->level = light->level[i];
		channel->asked = light->asked[i];
		for (unsigned slot = 0; slot < MAX_PATTERNS; slot++)
			if (light->patterns[slot].channels & channel_bit(i))
				memcpy(channel->time_ms, light->patterns[slot].time_ms,
				       sizeof(channel->time_ms));
	}
	keep_program(kept, &light->program, lit);
}

void put_out_forget(struct put_out *kept, uint64_t channels)
{
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		if (channels & channel_bit(i))
			kept->channels[i] = (struct put_out_channel){0};
	kept->program.channels &= ~channels;
}

uint64_t put_out_patterned(const struct put_out *kept)
{
	uint64_t channels = 0;

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		for (unsigned phase = 0; phase < PHASES; phase++)
			channels |= kept->channels[i].time_ms[phase] ? channel_bit(i) : 0;
	return channels;
}
