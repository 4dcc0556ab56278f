#include "util/document.h"

#include <stdlib.h>

#include "util/line_buffer.h"
#include "util/text.h"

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

void document_append_at(json_t **object, const char *key, json_t *element)
{
	json_t *list = json_incref(json_object_get(*object, key));

	if (!list)
		list = json_array();
	document_append(&list, element);
	document_set(object, key, list);
}

void document_merge(json_t **object, json_t *members)
{
	if (json_object_update(*object, members) < 0)
		document_abandon(object);
	json_decref(members);
}

struct formatted {
	struct line_buffer text;
	bool failed; /* kept here, since jansson overlooks some of its callback's failures */
};

static int add_text(const char *bytes, size_t length, void *context)
{
	struct formatted *out = context;

	out->failed |= !line_buffer_put(&out->text, bytes, length);
	return out->failed ? -1 : 0;
}

char *document_format(const json_t *document, size_t flags)
{
	struct formatted out = {0};

	if (json_dump_callback(document, add_text, &out, flags) == 0 && add_text("", 1, &out) == 0)
		return out.text.bytes;
	line_buffer_free(&out.text);
	return NULL;
}

const char *text_at(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

double number_at(const json_t *object, const char *key)
{
	return json_number_value(json_object_get(object, key));
}

const json_t *document_find_named(const json_t *list, const char *name)
{
	for (size_t i = 0; i < json_array_size(list); i++)
		if (same_word(text_at(json_array_get(list, i), "name"), name))
			return json_array_get(list, i);
	return NULL;
}
