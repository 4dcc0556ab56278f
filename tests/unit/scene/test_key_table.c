/* The table in ledd.ini(5) of which effect takes which keys. The page is named from the root. */
#include <stdlib.h>
#include <string.h>

#include "rig/fixture_show.h"
#include "scene/effects.h"
#include "util/text.h"
#include "util/textfile.h"

static void the_manual_lists_the_keys_that_each_effect_uses(void **state)
{
	static const enum scene_key columns[] = {KEY_COLOR, KEY_PERIOD, KEY_RISE, KEY_STEP,
						 KEY_VALUE};
	struct error error;
	char *page = NULL;
	size_t length = 0;

	(void)state;
	assert_int_equal(textfile_read("man/ledd.ini.5.scd", &page, &length, &error), 0);
	for (size_t i = 0; effect_at(i); i++) {
		char row[128] = "";

		text_append(row, sizeof(row), "|  %s\n", effect_at(i)->name);
		for (size_t column = 0; column < ARRAY_SIZE(columns); column++)
			text_append(row, sizeof(row), ":  %s\n",
				    scene_key_is_used(columns[column], effect_at(i)) ? "yes" : "-");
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
