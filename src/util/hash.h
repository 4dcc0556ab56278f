/* The 32-bit FNV-1a hash. A new hash starts as HASH_START. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define HASH_START 2166136261U

static inline uint32_t hash_add(uint32_t hash, uint32_t value)
{
	return (hash ^ value) * 16777619U;
}

static inline uint32_t hash_bytes(uint32_t hash, const void *bytes, size_t length)
{
	for (size_t i = 0; i < length; i++)
		hash = hash_add(hash, ((const uint8_t *)bytes)[i]);
	return hash;
}
