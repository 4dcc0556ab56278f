/*
 * Reads JSON, and builds it so that no failure goes unseen. A list or object that cannot take an
 * element is released and becomes NULL, and so does whatever it is then put into, here or by
 * json_pack()'s "o". So only the finished document needs a check. Include this, not <jansson.h>.
 */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#define DOCUMENT_FAILURE "cannot build the JSON: memory is short, or a text is not UTF-8"

/* These take over their last argument. It may be NULL, and so may the list or object. */
void document_append(json_t **list, json_t *element);
void document_set(json_t **object, const char *key, json_t *value);
/* Appends to the list that is an object's member, and makes that list if there is none. */
void document_append_at(json_t **object, const char *key, json_t *element);
void document_merge(json_t **object, json_t *members);

/* Returns the text, which the caller frees, or NULL. json_dumps() can lose a key and succeed. */
char *document_format(const json_t *document, size_t flags);

/* Releases a document that cannot be finished or written, and sets it to NULL. */
void document_abandon(json_t **document);
/* Whether this thread has abandoned any, for a command to check at its end as with ferror(). */
bool document_any_abandoned(void);

/* Returns an object's member, or "" if that is missing or no string. */
const char *text_at(const json_t *object, const char *key);
/* Returns an object's member, or 0 if that is missing or no number. */
double number_at(const json_t *object, const char *key);
/* Returns the length of the list that is an object's member, or 0. */
#define count_at(object, key) json_array_size(json_object_get(object, key))
#define is_true_at(object, key) json_is_true(json_object_get(object, key))
/* Returns the element of a list whose member `name` is this word, or NULL. */
const json_t *document_find_named(const json_t *list, const char *name);

/*
 * Runs a statement for each element of the list that is an object's member, and counts them in
 * ELEMENT_index. A `break` does not end it.
 */
#define for_each_at(element, object, key)                                                          \
	for (size_t element##_index = 0; element##_index < count_at(object, key);                  \
	     element##_index++)                                                                    \
		for (json_t * (element) =                                                          \
			     json_array_get(json_object_get(object, key), element##_index);        \
		     (element); (element) = NULL)

/* Makes the compiler warn of a direct call whose result is ignored. */
#define DOCUMENT_MUST_CHECK(function)                                                              \
	__typeof__(function)(function) __attribute__((warn_unused_result))
DOCUMENT_MUST_CHECK(json_array_append_new);
DOCUMENT_MUST_CHECK(json_array_insert_new);
DOCUMENT_MUST_CHECK(json_array_extend);
DOCUMENT_MUST_CHECK(json_object_set_new);
DOCUMENT_MUST_CHECK(json_object_update);
DOCUMENT_MUST_CHECK(json_dumpf);
DOCUMENT_MUST_CHECK(json_dump_callback);
#pragma GCC poison json_dumps json_array_append json_object_set json_object_update_new
