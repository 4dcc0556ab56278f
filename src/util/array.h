/* Arrays on the heap that grow by one element at a time. */
#pragma once

#include <stdlib.h>
#include <string.h>

/*
 * Adds a zeroed element to `array`, counts it in `count`, and returns its address. Returns NULL
 * and changes nothing if memory is short. Earlier elements may move.
 */
#define array_add(array, count)                                                                    \
	((__typeof__(array))array_grow(&(array), &(count), sizeof(__typeof__(*(array)))))

static inline void *array_grow(void *array_address, size_t *count, size_t size)
{
	char *array = NULL;

	memcpy(&array, array_address, sizeof(array));
	array = reallocarray(array, *count + 1, size);
	if (!array)
		return NULL;
	memcpy(array_address, &array, sizeof(array));
	return memset(array + (*count)++ * size, 0, size);
}
