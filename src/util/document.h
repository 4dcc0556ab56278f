/*
 * Builds JSON so that no failure goes unseen. A list or object that cannot take an element is
 * released and becomes NULL, and so does whatever it is then put into, here or by json_pack()'s
 * "o". So only the finished document needs a check. Include this in place of <jansson.h>.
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
