#include "fuzz/check_show.h"

#include <stdlib.h>

#include "util/document.h"

#define MAX_TICKS 4

#define SAMPLE_BASE                                                                                \
	"[device top]\nchip=aw21036\nbus=sim\n"                                                    \
	"[light ring]\nchannels=top:1-12\norder=grb\n"                                             \
	"[scene base]\ntarget=ring\ncolor=#201000\n"

static const char reduced_sample[] = SAMPLE_BASE "[scene bell]\ntarget=ring:1\neffect=blink\n";

static const char whole_sample[] =
	"[ledd]\nstartup=base\nbudget=200mA\n"
	"[device side]\nchip=aw9120\nbus=sim\n"
	"[device fine]\nchip=aw21018\nbus=sim\n"
	"[device mute]\nchip=is31fl3196a\nbus=sim\n"
	"[light lamp]\nchannels=side:1-4,top:9-12\norder=rgbw\n"
	"[light led]\nchannels=side:8\norder=mono\n"
	"[scene bell]\ntarget=ring\neffect=steps\nstep=red hold=200ms\nstep=blue fade=400ms\n"
	"repeat=2\npriority=80\nthen=after\nwith=glow\n"
	"[scene after]\neffect=spin\nduration=1s\nfade=300ms\nthen=bell\n"
	"[scene glow]\ntarget=lamp\neffect=breathe\n" SAMPLE_BASE;

struct config *sample_config(bool reduced)
{
	const struct config_source source = {.path = "sample.ini",
					     .text = reduced ? reduced_sample : whole_sample,
					     .check_exit_scene = play_check_exit_scene,
					     .simulate = true};
	struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);

	require_same_text(diagnostics.listed ? diagnostics.list[0].text : "", "");
	require(config);
	return config;
}

struct show *open_show(struct config *config, uint64_t now)
{
	struct show *show = show_new(config, OFFLOAD_FAITHFUL, now);

	require(show);
	return show;
}

struct show *begin_show(struct config *config)
{
	struct show *show = open_show(config, SHOW_START);

	play_startup(&show->stack, SHOW_START);
	show_begin(show, false, SHOW_START);
	return show;
}

uint64_t let_time_pass(struct show *show, uint64_t now, uint64_t duration)
{
	const uint64_t until = now + duration;

	for (unsigned i = 0; i < MAX_TICKS && show_next_tick(show) < until; i++) {
		const uint64_t due = show_next_tick(show);

		/* Else ledd would spin. */
		require(due > show->ticks.last);
		now = due > now ? due : now;
		show_tick(show, now);
	}
	show_tick(show, until);
	require(show_next_end(show) > until);
	return until;
}

void require_json(json_t *value)
{
	char *text = document_format(value, JSON_COMPACT);

	require(text);
	free(text);
	json_decref(value);
}
