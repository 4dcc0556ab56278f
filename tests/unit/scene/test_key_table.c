/* The table in ledd.ini(5) of which effect takes which keys. The page is named from the root. */
#include <stdlib.h>
#include <string.h>

#include "rig/fixture_show.h"
#include "scene/effects.h"
#include "util/text.h"
#include "util/textfile.h"

static void the_manual_lists_the_keys_that_each_effect_uses(void **state)
{
	struct error error;
	char *page = NULL;
	size_t length = 0;

	(void)state;
	assert_int_equal(textfile_read("man/ledd.ini.5.scd", &page, &length, &error), 0);
	for (const struct effect *effect = scene_effects; effect->name; effect++) {
		char row[128] = "";
		char keys[128] = "";

		for (enum scene_key key = 0; key < KEY_COUNT; key++)
			if (key != KEY_COLOR && (effect->keys & KEY_BIT(key)))
				text_append(keys, sizeof(keys), " %s", scene_keys[key].name);
		text_append(row, sizeof(row), "|  %s\n: %s\n", effect->name, *keys ? keys : " -");
		assert_string_equal(strstr(page, row) ? row : "no such row", row);
	}
	free(page);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_manual_lists_the_keys_that_each_effect_uses),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
