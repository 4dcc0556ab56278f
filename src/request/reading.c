#include "request/reading.h"

#include <assert.h>
#include <string.h>

#include "util/text.h"

char *reading_phrase(const struct reading *reading, const struct token *tokens, size_t count)
{
	words_tidy(tokens_join(tokens, count, reading->phrase));
	return reading->phrase;
}

size_t reading_least_length(const struct token *tokens, size_t count)
{
	assert(count > 0);
	if (tokens[0].is_quoted || !strpbrk(tokens[0].text, "(["))
		return 1;
	for (size_t i = 0; i < count && i < MAX_PHRASE_WORDS; i++)
		if (strpbrk(tokens[i].text, ")]"))
			return i + 1;
	return 1;
}

bool reading_names_target(const struct reading *reading, const char *word)
{
	const struct config *config = reading->reader->config;
	char name[NAME_SIZE];

	snprintf(name, sizeof(name), "%.*s", (int)strcspn(word, ":+,"), word);
	return same_word(name, "all") || same_word(name, "rgb") ||
	       (*name && devices_find(config, name) != NO_DEVICE) ||
	       devices_find_light(config, name) >= 0;
}
