/*
 * Compiles a cycle of keyframes, using only instructions that are known to have run on the chip:
 *
 *		the levels and ramps that a cycle starts with, or the cycles in which pixels join
 *		the keyframes at time 0
 *	again:	a wait and its keyframes, for each later time
 *		a wait for the cycle's end, and the keyframes at time 0
 *		JP again
 */
#include <string.h>

#include "lib/chips/aw9120/aw9120.h"
#include "util/channels.h"

#define NO_WORD 0U
#define EVERY_CYCLE UINT32_MAX

/* One channel, after the keyframes so far. */
struct track {
	unsigned level; /* once its ramp is over */
	unsigned from;
	unsigned step_word; /* or NO_WORD where it depends on the way here */
	int64_t start;	    /* of its last ramp, in ticks from the start of the cycle */
	int64_t step_ticks; /* 0 after a jump */
};

struct compiler {
	const struct chipctl_animation *animation;
	const uint16_t *duty; /* for each keyframe */
	uint64_t channels;    /* those that are ever lit */
	uint64_t dark;	      /* those of them that were rounded to 0, to keep a hue */
	struct track tracks[CHANNELS];
	struct program *program;
	uint32_t cycle; /* from 0 while pixels are joining, and else EVERY_CYCLE */
	/* A ramp that the chip cannot keep, or 0. */
	uint32_t missed_ms;
	uint32_t nearest_ms;
};

/* Words for each channel. A ramp needs all three. */
enum {
	SET_LEVEL,
	SET_STEP,
	RAMP,
	STAGES
};

static uint32_t length_ms(unsigned code, unsigned steps)
{
	return aw9120_step_ticks(code) * steps / TICKS_PER_MS;
}

/* A ramp that ends early is the smoother one, so the next slower step time comes second. */
static unsigned choose_step_time(struct compiler *compiler, uint32_t time_ms, unsigned steps)
{
	const unsigned faster = aw9120_step_time(time_ms, steps);
	const unsigned slower = aw9120_slower_step(faster);
	const uint32_t early = length_ms(faster, steps);
	const uint32_t late = length_ms(slower, steps);

	if (chipctl_time_is_near(time_ms, early))
		return faster;
	if (chipctl_time_is_near(time_ms, late))
		return slower;

	const bool is_late = quantize_distance(late, time_ms) < quantize_distance(early, time_ms);

	compiler->missed_ms = time_ms;
	compiler->nearest_ms = is_late ? late : early;
	return is_late ? slower : faster;
}

/* When the track's ramp is over, with a step to spare. */
static int64_t settled_at(const struct track *track)
{
	return track->start +
	       track->step_ticks * (quantize_distance(track->from, track->level) + 1);
}

/* The next keyframe cuts a slow ramp short, which must not be by much. */
static void check_arrival(struct compiler *compiler, const struct track *track, int64_t now)
{
	const int64_t length = track->step_ticks * quantize_distance(track->from, track->level);

	if (now - track->start >= length - length / 10)
		return;
	compiler->missed_ms = (uint32_t)(now - track->start + 1) / TICKS_PER_MS;
	compiler->nearest_ms = (uint32_t)length / TICKS_PER_MS;
}

static void emit_stages(struct compiler *compiler, unsigned words[STAGES][CHANNELS])
{
	const unsigned first = (unsigned)__builtin_ctzll(compiler->channels);

	for (unsigned stage = 0; stage < STAGES; stage++) {
		bool alike = true;

		for_each_channel (i, compiler->channels, CHANNELS)
			alike &= words[stage][i] == words[stage][first];
		/* In a program, "all channels" are those that it controls. */
		for (unsigned i = 0; i < CHANNELS; i++)
			if (words[stage][i] != NO_WORD && (!alike || i == first))
				aw9120_emit(compiler->program,
					    words[stage][i] | (alike ? ALL_CHANNELS : i) << 8);
	}
}

static void emit_keyframe(struct compiler *compiler, size_t index)
{
	const struct chipctl_keyframe *keyframe = &compiler->animation->keyframes[index];
	const int64_t now = (int64_t)keyframe->at_ms * TICKS_PER_MS;
	const unsigned to = compiler->duty[index];
	unsigned words[STAGES][CHANNELS] = {{NO_WORD}};

	if (keyframe->first_cycle > compiler->cycle)
		return;
	for_each_channel (i, keyframe->channels & compiler->channels & ~compiler->dark, CHANNELS) {
		struct track *track = &compiler->tracks[i];
		const unsigned from = track->level;

		if (from == to)
			continue;
		check_arrival(compiler, track, now);
		/* Ramps are relative, so one that is cut short must not pass its error on. */
		if (!keyframe->ramp_ms || settled_at(track) > now)
			words[SET_LEVEL][i] = SETPWMI | (keyframe->ramp_ms ? from : to);
		*track = (struct track){to, from, track->step_word, now, 0};
		if (!keyframe->ramp_ms)
			continue;

		const unsigned code =
			choose_step_time(compiler, keyframe->ramp_ms, quantize_distance(from, to));

		if (track->step_word != (SETSTEPTMRI | code))
			words[SET_STEP][i] = SETSTEPTMRI | code;
		words[RAMP][i] = aw9120_ramp_word(from, to);
		track->step_word = SETSTEPTMRI | code;
		track->step_ticks = aw9120_step_ticks(code);
	}
	emit_stages(compiler, words);
}

static void emit_first_keyframes(struct compiler *compiler)
{
	const struct chipctl_animation *animation = compiler->animation;

	for (size_t i = 0; i < animation->keyframe_count && !animation->keyframes[i].at_ms; i++)
		emit_keyframe(compiler, i);
}

static void emit_rest_of_cycle(struct compiler *compiler)
{
	const struct chipctl_animation *animation = compiler->animation;
	uint32_t now_ms = 0;

	for (size_t i = 0; i < animation->keyframe_count; i++) {
		if (!animation->keyframes[i].at_ms)
			continue;
		aw9120_emit_wait(compiler->program, animation->keyframes[i].at_ms - now_ms);
		now_ms = animation->keyframes[i].at_ms;
		emit_keyframe(compiler, i);
	}
	aw9120_emit_wait(compiler->program, animation->cycle_ms - now_ms);
	for (unsigned i = 0; i < CHANNELS; i++)
		compiler->tracks[i].start -= (int64_t)animation->cycle_ms * TICKS_PER_MS;
}

/* Brings dark pins to where the end of a cycle leaves them, which may be within a ramp. */
static void emit_catching_up(struct compiler *compiler)
{
	unsigned words[STAGES][CHANNELS] = {{NO_WORD}};

	for (unsigned i = 0; i < CHANNELS; i++) {
		struct track *track = &compiler->tracks[i];
		const unsigned steps = quantize_distance(track->from, track->level);
		const int64_t done = track->step_ticks ? -track->start / track->step_ticks : steps;
		const unsigned left = done < steps ? steps - (unsigned)done : 0;
		const unsigned level =
			track->from < track->level ? track->level - left : track->level + left;

		if (level)
			words[SET_LEVEL][i] = SETPWMI | level;
		if (left) {
			words[SET_STEP][i] = track->step_word;
			words[RAMP][i] = aw9120_ramp_word(level, track->level);
		} else {
			track->step_word = NO_WORD;
		}
	}
	emit_stages(compiler, words);
}

/* Writes out the cycles up to the one in which the latest channel starts. */
static void emit_lead_in(struct compiler *compiler)
{
	const struct chipctl_animation *animation = compiler->animation;
	const uint32_t lag_ms = chipctl_longest_delay(animation, compiler->channels);

	memset(compiler->tracks, 0, sizeof(compiler->tracks));
	for (compiler->cycle = 0; lag_ms && compiler->cycle <= lag_ms / animation->cycle_ms &&
				  compiler->program->count <= CHIPCTL_PROGRAM_WORDS;
	     compiler->cycle++) {
		emit_first_keyframes(compiler);
		emit_rest_of_cycle(compiler);
	}
	compiler->cycle = EVERY_CYCLE;
}

static void emit_program(struct compiler *compiler)
{
	struct program *program = compiler->program;

	/* Two trial runs find what one cycle leaves for the next. */
	for (unsigned round = 0; round < 2; round++) {
		compiler->missed_ms = 0;
		emit_first_keyframes(compiler);
		emit_rest_of_cycle(compiler);
	}

	struct compiler looping = *compiler;

	emit_first_keyframes(&looping);
	*program = (struct program){0};
	if (compiler->animation->from_dark)
		emit_lead_in(compiler);
	else
		emit_catching_up(compiler);
	emit_first_keyframes(compiler);

	const unsigned again = program->count;

	/* The loop is entered in two ways, and must be right after either. */
	for (unsigned i = 0; i < CHANNELS; i++) {
		struct track *track = &compiler->tracks[i];
		const bool same_step = track->step_word == looping.tracks[i].step_word;

		if (settled_at(&looping.tracks[i]) > settled_at(track))
			*track = looping.tracks[i];
		if (!same_step)
			track->step_word = NO_WORD;
	}
	emit_rest_of_cycle(compiler);
	emit_first_keyframes(compiler);
	aw9120_emit(program, JP | (again & 0xff));
}

int aw9120_compile(const struct wanted *wanted, const struct chipctl_animation *animation,
		   const uint16_t *duty, uint64_t dark, struct program *program,
		   struct error *error)
{
	struct compiler compiler = {.animation = animation,
				    .duty = duty,
				    .dark = dark,
				    .program = program,
				    .cycle = EVERY_CYCLE};
	const bool has_all_keyframes = animation->keyframe_count <= CHIPCTL_MAX_KEYFRAMES;

	if (aw9120_check_curve(wanted, error) < 0)
		return -EINVAL;
	*program = (struct program){0};
	for (size_t i = 0; has_all_keyframes && i < animation->keyframe_count; i++)
		if (animation->keyframes[i].level)
			compiler.channels |= animation->keyframes[i].channels;
	if (compiler.channels)
		emit_program(&compiler);
	if (!compiler.channels || program->count > CHIPCTL_PROGRAM_WORDS)
		return refuse(error, "it does not fit in the %s's %d words", wanted->chip->name,
			      CHIPCTL_PROGRAM_WORDS);
	if (compiler.missed_ms && !animation->tolerant)
		return refuse(error, "at these levels, the %s's nearest to a ramp of %ums is %ums",
			      wanted->chip->name, (unsigned)compiler.missed_ms,
			      (unsigned)compiler.nearest_ms);
	return 0;
}
