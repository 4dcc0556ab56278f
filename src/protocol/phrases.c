#include "protocol/phrases.h"

#include <string.h>

#include "scene/params.h"
#include "util/key_value.h"
#include "util/text.h"
#include "util/units.h"

#define PHRASE_SIZE 256

/* Returns the scene key that reads a word as the word's own key does, or -1. */
static int key_of(const char *word)
{
	char name[16];
	struct error unused;

	if (!key_value_read(word, name, sizeof(name), NULL))
		return KEY_COLOR;
	return same_word(name, "timeout") ? KEY_FADE : scene_key_find(name, &unused);
}

static const char *value_of(const char *word)
{
	return is_key_value(word) ? strchr(word, '=') + 1 : word;
}

static bool names_target(const struct config *config, const char *word)
{
	return devices_find(config, word) != NO_DEVICE || devices_find_light(config, word) >= 0;
}

/* Returns how many words from the first make one value, which is then in `phrase`. */
static size_t measure(const struct config *config, char *const *words, size_t count,
		      char phrase[PHRASE_SIZE])
{
	const int key = count > 1 && !is_key_value(words[1]) ? key_of(words[0]) : -1;
	const bool is_whole = key >= 0 && scene_key_takes((enum scene_key)key, value_of(words[0]));
	const bool is_short = is_whole && color_find_white(value_of(words[0]));
	char typed[PHRASE_SIZE];
	char squeezed[PHRASE_SIZE];
	size_t length = 1;
	uint64_t unused = 0;

	if (key < 0 || (is_whole && !is_short && key == KEY_COLOR) ||
	    !text_copy(typed, sizeof(typed), words[0]))
		return 1;
	for (size_t i = 1; i < count && i < MAX_PHRASE_WORDS && !is_key_value(words[i]); i++) {
		if (strlen(typed) + 1 + strlen(words[i]) >= sizeof(typed) ||
		    (is_whole && !is_short && names_target(config, words[i])))
			break;
		text_append(typed, sizeof(typed), " %s", words[i]);
		text_copy(squeezed, sizeof(squeezed), typed);
		words_squeeze(squeezed);

		/* What is valid by itself stays as it is, but for the rest of a time or name. */
		const bool may_join = !is_whole ||
				      (is_short && color_find_name(value_of(squeezed))) ||
				      units_parse(value_of(squeezed), MEASURE_TIME, &unused);

		if (!may_join || !scene_key_takes((enum scene_key)key, value_of(squeezed)))
			continue;
		text_copy(phrase, PHRASE_SIZE, squeezed);
		length = i + 1;
		/* The words after a bare colour are the next target and value. */
		if (!is_key_value(words[0]))
			break;
	}
	return length;
}

static bool takes_pairs(const char *verb)
{
	return same_word(verb, "set") || same_word(verb, "breathe") || same_word(verb, "blink");
}

size_t phrases_join(const struct config *config, char **words, size_t count)
{
	const size_t verb = count > 1 && same_word(words[0], "check");
	const bool has_pairs = takes_pairs(words[verb]);
	bool expects_value = false;
	size_t kept = verb + 1;
	char phrase[PHRASE_SIZE];

	for (size_t i = kept, length = 1; i < count; i += length) {
		const bool is_key = is_key_value(words[i]);

		length =
			is_key || expects_value ? measure(config, words + i, count - i, phrase) : 1;
		/* The phrase is no longer than its words, which lie side by side. */
		if (length > 1)
			memcpy(words[i], phrase, strlen(phrase) + 1);
		words[kept++] = words[i];
		expects_value = has_pairs && !is_key && !expects_value;
	}
	return kept;
}
