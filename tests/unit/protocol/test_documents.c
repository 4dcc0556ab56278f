/* An answer or a saved file is whole or fails, whichever allocation is refused. */
#include <stdlib.h>
#include <string.h>

#include "layers/saving/saved.h"
#include "protocol/describe.h"
#include "rig/fixture_show.h"
#include "util/text.h"

static long until_failure = -1;

static void *failing_malloc(size_t size)
{
	return until_failure-- == 0 ? NULL : malloc(size);
}

static json_t *build_status(void)
{
	return describe_status(stage.show, NO_DEVICE, stage.now);
}

static json_t *build_showing(void)
{
	return describe_showing(stage.show, NO_DEVICE, stage.now);
}

static json_t *build_saved(void)
{
	char *text = saved_format(stage.show, true);
	const long left = until_failure;

	until_failure = -1;

	json_t *saved = text ? json_loads(text, 0, NULL) : NULL;

	assert_true(!text || saved);
	until_failure = left;
	free(text);
	return saved;
}

static void assert_whole_or_nothing(json_t *(*build)(void))
{
	json_t *whole = build();
	long failures = 0;

	assert_non_null(whole);
	json_set_alloc_funcs(failing_malloc, free);
	for (bool reached = true; reached; failures++) {
		until_failure = failures;

		json_t *document = build();

		reached = until_failure < 0;
		until_failure = -1;
		assert_true(!document || json_equal(document, whole));
		json_decref(document);
	}
	assert_true(failures > 20);
	json_decref(whole);
}

static void no_element_goes_missing(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set ring red");
	run_ok("play spin target=ring");
	assert_whole_or_nothing(build_status);
	assert_whole_or_nothing(build_showing);
	assert_whole_or_nothing(build_saved);
}

static void text_is_cut_between_characters(void **state)
{
	char text[6] = "";

	(void)state;
	text_append(text, sizeof(text), "%s", "дом");
	assert_string_equal(text, "до");
	assert_false(text_copy(text, sizeof(text), "ab💡"));
	assert_string_equal(text, "ab");
	assert_false(text_copy(text, sizeof(text), "a💡b"));
	assert_string_equal(text, "a💡");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_element_goes_missing),
		cmocka_unit_test(text_is_cut_between_characters),
	};

	return run_on_stage(tests);
}
