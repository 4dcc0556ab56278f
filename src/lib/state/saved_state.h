/* What one command leaves for the next about a chip, as a value and as text. */
#pragma once

#include "lib/lights.h"
#include "lib/state/light.h"
#include "lib/state/tiers.h"

#define STATE_SIZE 16384

/* What only ledctl writes. */
struct saved_lights {
	struct chipctl_lights lights;
	struct program last_program; /* the one that drove the pins which are switched off */
};

struct saved_state {
	bool of_another_part; /* the file is about another part, so the other members are empty */
	struct remembered settings;
	struct light_state light;
	/* Owned, and NULL while empty: ledd has two handles for each chip, and would waste it. */
	struct saved_lights *kept;
	uint64_t engine_started_at; /* on a chip that cannot be read; 0 if unknown */
	bool has_draw;
	uint32_t draw;	/* uA; see chipctl_note_draw() */
	unsigned flags; /* cleared on the chip by our reading, and not reported yet */
	bool powered_down;
	bool written_by_hand[256];
	uint16_t notes[NOTE_COUNT];	     /* the cache's entries that no reading can restore */
	uint16_t sent[CHIPCTL_MAX_CHANNELS]; /* levels that cannot be read, so falls can go first */
};

/* Returns `kept`, or an empty one. */
const struct saved_lights *saved_lights(const struct saved_state *saved);
/*
 * Parses `text`, cutting it up, into a state with no `kept`. Another part's text gives an empty
 * state, and bad text -EINVAL.
 */
int saved_state_parse(const struct chip *chip, char *text, struct saved_state *saved,
		      struct error *error);
void saved_state_format(const struct chip *chip, const struct saved_state *saved,
			char text[STATE_SIZE]);
