#include "request/stored.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/fractions.h"
#include "util/key_value.h"
#include "util/text.h"

/* A comma after a percentage parted two levels, except within brackets. */
static void part_percentages(char *word)
{
	bool in_brackets = false;

	for (char *c = word; *c; c++) {
		if (strchr("()[]", *c))
			in_brackets = *c == '(' || *c == '[';
		if (c[0] == '%' && c[1] == ',' && !in_brackets)
			c[1] = '+';
	}
}

/* The quotes keep the word from joining its neighbours, as the numbers of "ring 10 20 30" would. */
static bool write_word(FILE *to, char *word)
{
	part_percentages(word);

	const char *value = key_value_split(word, NULL);
	char *spelt =
		fractions_spell_out(value ? word : "color", value ? value : word, AS_PERCENTAGE);

	if (!spelt)
		return false;
	fprintf(to, " \"%s%s%s\"", value ? word : "", value ? "=" : "", spelt);
	free(spelt);
	return true;
}

char *stored_words_update(const char *words)
{
	char *copy = strdup(words);
	char *updated = NULL;
	size_t length = 0;
	FILE *stream = copy ? open_memstream(&updated, &length) : NULL;
	bool good = stream != NULL;

	for (char *rest = copy, *word = NULL; good && (word = strsep(&rest, " "));)
		good = !*word || write_word(stream, word);
	free(copy);
	if (text_close_stream(stream, &updated) && good)
		return updated;
	free(updated);
	return NULL;
}
