#include "util/key_value.h"

#include "util/text.h"

const char *key_value_read(const char *word, char *key, size_t size, struct error *error)
{
	const size_t length = strcspn(word, "=");

	if (!word[length]) {
		if (error)
			error_set(error, "'%.40s' is not KEY=VALUE", word);
		return NULL;
	}
	text_copy(key, length < size ? length + 1 : size, word);
	return word + length + 1;
}

char *key_value_split(char *word, struct error *error)
{
	return (char *)key_value_read(word, word, strlen(word) + 1, error);
}
