#include "util/key_value.h"

#include "util/text.h"

static char *find_equals(const char *word, struct error *error)
{
	char *equals = strchr(word, '=');

	if (!equals && error)
		error_set(error, "'%.40s' is not KEY=VALUE", word);
	return equals;
}

char *key_value_split(char *word, struct error *error)
{
	char *equals = find_equals(word, error);

	if (!equals)
		return NULL;
	*equals = '\0';
	return equals + 1;
}

const char *key_value_read(const char *word, char *key, size_t size, struct error *error)
{
	const char *equals = find_equals(word, error);

	if (!equals)
		return NULL;

	const size_t length = (size_t)(equals - word);

	text_copy(key, length < size ? length + 1 : size, word);
	return equals + 1;
}
