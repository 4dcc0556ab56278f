/* `feed`: the numbers on standard input become a scene's value. */
#include <math.h>
#include <unistd.h>

#include "cli/commands/commands.h"
#include "cli/commands/held_scene.h"
#include "cli/common/number_input.h"
#include "cli/common/signals.h"

/* Between two values. It lets the reading catch up, and leaves the bus to others. */
#define PAUSE (10 * MILLISECOND)

struct feed {
	struct app *app;
	double min;
	double max;
	struct number_input input;
	char value[32]; /* the word value=N% that was shown last, or empty */
};

static int take_limit(struct feed *feed, const char *key, double *limit, enum number_scale *scale)
{
	const char *text = app_key(feed->app, key);
	struct amount amount;

	if (!text)
		return 0;
	if (amount_parse(key, text, &amount, &feed->app->error) < 0)
		return -EINVAL;
	*limit = amount.number * amount.factor;
	if (*scale != SCALE_PREFIXED)
		*scale = amount.factor > 1 ? SCALE_PREFIXED : SCALE_PLAIN;
	return 0;
}

static int read_words(struct feed *feed, struct app *app)
{
	struct text_format format = {.field = app_key(app, "field"),
				     .match = app_key(app, "match")};

	if (held_scene_init(app) < 0 || take_limit(feed, "min", &feed->min, &format.scale) < 0 ||
	    take_limit(feed, "max", &feed->max, &format.scale) < 0)
		return -EINVAL;
	if (feed->min == feed->max)
		return refuse(&app->error, "min and max are both %g; they must differ", feed->min);
	return text_reader_new(&format, &feed->input.reader, &app->error);
}

static int show_newest(struct feed *feed)
{
	const double share = (feed->input.newest - feed->min) / (feed->max - feed->min);

	feed->input.is_fresh = false;
	snprintf(feed->value, sizeof(feed->value), "value=%.2f%%",
		 share > 0 ? 100 * fmin(1, share) : 0);
	return held_scene_show(feed->app, feed->value, app_key_word(feed->app, "fade"));
}

/* A fade would still be on its way to the last value when the scene ends. */
static int show_last(struct feed *feed)
{
	const int result = held_scene_show(feed->app, feed->value, "fade=0s");

	/* The scene gets its fade back, to end with. */
	return result < 0 ? result : show_newest(feed);
}

/* Once a value has been shown, a chip or a ledd that fails may well come back. */
static int follow_input(struct feed *feed)
{
	struct app *app = feed->app;
	struct number_input *input = &feed->input;
	uint64_t due = 0;

	while (!input->at_end) {
		bool is_readable = false;

		held_scene_warn(app, app->backend->keep_holding(app, input->is_fresh ? due : NEVER,
								STDIN_FILENO, &is_readable));
		if (signals_caught())
			return 0;
		if (is_readable && number_input_read(input, &app->error) < 0)
			return -EINVAL;
		if (!input->is_fresh || (clock_now() < due && !input->at_end))
			continue;

		const int result = show_newest(feed);

		if (result == -EINVAL || (result < 0 && due == 0))
			return result;
		held_scene_warn(app, result);
		due = clock_now() + PAUSE;
	}
	return feed->value[0] ? show_last(feed) : 0;
}

static void feed_free(struct feed *feed)
{
	text_reader_free(feed->input.reader);
}

int command_feed(struct app *app)
{
	CLEANUP(feed_free) struct feed feed = {app, .max = 100};
	int result = read_words(&feed, app);

	if (result < 0)
		return result;
	result = held_scene_check(app, "value=0%");
	if (result < 0)
		return result;
	if (signals_catch(&app->error) < 0)
		return -EIO;
	result = follow_input(&feed);
	return feed.value[0] ? app_finish(app, result, app->backend->end_hold) : result;
}
