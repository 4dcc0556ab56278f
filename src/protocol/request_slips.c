#include "protocol/request_slips.h"

#include <stdlib.h>
#include <string.h>

#include "layers/direct.h"
#include "util/key_value.h"

static void note(const struct request *request, const struct slip *slip)
{
	struct answer *answer = request->answer;

	if (answer->slip_count < MAX_SLIPS)
		answer->slips[answer->slip_count++] = *slip;
}

void request_slips_of_percent(const struct request *request, const char *key, const char *text)
{
	struct slip slip;

	if (slip_in_percent(key, text, &slip))
		note(request, &slip);
}

static void check_key(const struct request *request, const struct layer *layer, const char *word)
{
	const struct slip_context context = {request->show->config, &layer->params, &layer->target};
	char name[16];
	const char *value = key_value_read(word, name, sizeof(name), NULL);
	struct error unused;
	const int key = scene_key_find(name, &unused);
	struct slip slip;

	if (key >= 0 && slip_in_key(&context, (enum scene_key)key, value, &slip))
		note(request, &slip);
}

/* `pair` is a target and its value, and `left` counts the words from there on. */
static void check_pair(const struct request *request, const struct layer *layer, char *const *pair,
		       size_t left)
{
	const struct config *config = request->show->config;
	struct target target = {0};
	struct slip slip = {0};
	struct error unused;
	const bool is_loose =
		direct_find_loose_color(pair, left < 6 ? left : 6, &slip.message) == 1;

	if (!is_loose && !strpbrk(pair[1], "+,"))
		return;
	target_parse(config, layer->source.selected, pair[0], &target, &unused);
	if (is_loose ? target_width(&target) > target.count
		     : slip_in_key(&(struct slip_context){config, &layer->params, &target},
				   KEY_COLOR, pair[1], &slip))
		note(request, &slip);
	target_free(&target);
}

void request_slips_of_layer(const struct request *request, const struct layer *layer)
{
	const bool has_pairs = layer->source.verb[0] && strcmp(layer->source.verb, "off") != 0;
	char *copy = strdup(layer->source.words);
	char *words[MAX_WORDS];
	size_t count = 0;

	for (char *rest = copy; rest && count < MAX_WORDS;)
		words[count++] = strsep(&rest, " ");
	for (size_t i = 0; i < count; i++) {
		if (is_key_value(words[i])) {
			check_key(request, layer, words[i]);
		} else if (has_pairs && i + 1 < count) {
			check_pair(request, layer, words + i, count - i);
			i++;
		}
	}
	free(copy);
}

json_t *request_slips_describe(const struct answer *answer)
{
	json_t *list = json_array();

	for (size_t i = 0; i < answer->slip_count; i++)
		document_append(&list, json_pack("{sssb}", "message", answer->slips[i].message.text,
						 "needs_space", answer->slips[i].needs_space));
	return list;
}
