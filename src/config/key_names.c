#include "config/key_names.h"

#include <linux/input-event-codes.h>
#include <stdio.h>
#include <string.h>

#include "util/number.h"
#include "util/text.h"

#define KEY_NAME_SIZE 46

/* Arrays and not pointers, which the loader would have to relocate at each start of ledctl. */
static const struct {
	char name[KEY_NAME_SIZE];
	uint16_t code;
} keys[] = {
#include "key-names.inc"
};

/* The header also has names for its bounds, such as KEY_MAX. */
static bool is_key(uint32_t code)
{
	return code > KEY_RESERVED && code < KEY_MAX;
}

int key_name_parse(const char *text, uint16_t *code, struct error *error)
{
	char prefixed[KEY_NAME_SIZE];
	struct nearest nearest = {.word = strchr(text, '_') ? text : prefixed};
	uint32_t number = 0;

	if (parse_integer(text, UINT32_MAX, &number)) {
		if (!is_key(number))
			return refuse(error, "key: %.40s is not from 1 to %d", text, KEY_MAX - 1);
		*code = (uint16_t)number;
		return 0;
	}
	snprintf(prefixed, sizeof(prefixed), "KEY_%s", text);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (!is_key(keys[i].code))
			continue;
		if (same_word(text, keys[i].name) || same_word(prefixed, keys[i].name)) {
			*code = keys[i].code;
			return 0;
		}
		nearest_consider(&nearest, keys[i].name);
	}
	error_set(error, "key: there is no key '%.40s'", text);
	return nearest_refuse(&nearest, "; 'ledd-input --show' names each key that you press",
			      error);
}
