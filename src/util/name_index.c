#include "util/name_index.h"

#include <stdlib.h>

#include "util/text.h"

bool name_index_init(struct name_index *index, size_t most)
{
	index->size = 2 * most + 1;
	index->places = calloc(index->size, sizeof(*index->places));
	return index->places != NULL;
}

void name_index_free(struct name_index *index)
{
	free(index->places);
}

/* Returns where a name is, or else the free place for it. */
static struct named *place_of(const struct name_index *index, const char *name)
{
	size_t place = word_hash(name) % index->size;

	while (index->places[place].name && !same_word(index->places[place].name, name))
		place = (place + 1) % index->size;
	return &index->places[place];
}

void name_index_add(struct name_index *index, const char *name, size_t number)
{
	struct named *place = place_of(index, name);

	if (!place->name)
		*place = (struct named){name, number};
}

size_t name_index_find(const struct name_index *index, const char *name)
{
	const struct named *place = index->places ? place_of(index, name) : NULL;

	return place && place->name ? place->number : NOT_NAMED;
}
