/* A device's settings: a table row each, read and written in real units. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/error.h"
#include "util/number.h"

#define SETTING_TEXT_SIZE 128

enum setting_id {
	SETTING_CURRENT, /* uA */
	SETTING_REXT,	 /* ohms */
	SETTING_GAMMA,	 /* thousandths */
	SETTING_ORDER,	 /* its name, a letter a byte */
	SETTING_BURST,
	SETTING_COUNT,
};

struct settings {
	uint64_t value[SETTING_COUNT];
	bool named[SETTING_COUNT]; /* by somebody, rather than left at the default */
};

struct setting;

struct setting_type {
	int (*parse)(const struct setting *setting, const char *text, uint64_t *value,
		     struct error *error);
	void (*format)(const struct setting *setting, uint64_t value, char *text, size_t size);
};

struct quantity {
	const struct unit *units; /* written in the first */
	uint64_t least;
	uint64_t most;
};

/* A NULL key ends a table. */
struct setting {
	const char *key;
	enum setting_id id;
	const char *fallback;
	const struct setting_type *type;
	const struct quantity *quantity;
};

extern const struct setting_type setting_quantity;

struct chip;

/* The chip's settings, from index 0; NULL past the last. */
const struct setting *setting_at(const struct chip *chip, unsigned index);
/* The error says which chips have the setting, if others do. */
int setting_find(const struct chip *chip, const char *key, const struct setting **setting,
		 struct error *error);

void settings_default(const struct chip *chip, struct settings *settings);
int settings_parse(const struct chip *chip, struct settings *settings, const char *key,
		   const char *text, struct error *error);
void settings_format(const struct setting *setting, const struct settings *settings,
		     char text[SETTING_TEXT_SIZE]);
/* Copies the named ones. */
void settings_overlay(struct settings *settings, const struct settings *over);
/* Checks them against each other, and sets `key` to the one at fault. */
int settings_check(const struct chip *chip, const struct settings *settings, const char **key,
		   struct error *error);
