/* Finds a name's number in constant time. Names compare as same_word() does. It starts as zeros. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define NOT_NAMED ((size_t)-1)

struct name_index {
	struct named {
		const char *name;
		size_t number;
	} * places;
	size_t size;
};

/* Makes an empty index with room for `most` names. Returns false if memory is short. */
bool name_index_init(struct name_index *index, size_t most);
void name_index_free(struct name_index *index);
/* Enters a name, unless it is there already. The text must outlive the index. */
void name_index_add(struct name_index *index, const char *name, size_t number);
/* Returns the name's number, or NOT_NAMED. */
size_t name_index_find(const struct name_index *index, const char *name);
