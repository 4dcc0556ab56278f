#include "util/document.h"

#include <stdlib.h>

static _Thread_local bool any_abandoned;

void document_abandon(json_t **document)
{
	json_decref(*document);
	*document = NULL;
	any_abandoned = true;
}

bool document_any_abandoned(void)
{
	return any_abandoned;
}

void document_append(json_t **list, json_t *element)
{
	if (json_array_append_new(*list, element) < 0)
		document_abandon(list);
}

void document_set(json_t **object, const char *key, json_t *value)
{
	if (json_object_set_new(*object, key, value) < 0)
		document_abandon(object);
}

void document_merge(json_t **object, json_t *members)
{
	if (json_object_update(*object, members) < 0)
		document_abandon(object);
	json_decref(members);
}

char *document_format(const json_t *document, size_t flags)
{
	const size_t length = json_dumpb(document, NULL, 0, flags);
	char *text = length ? calloc(length + 1, 1) : NULL;

	if (text && json_dumpb(document, text, length, flags) == length)
		return text;
	free(text);
	return NULL;
}
