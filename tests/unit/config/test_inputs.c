/* The sections [button] and [knob]. */
#include "config/config.h"
#include "config/key_names.h"
#include "rig/fixture_show.h"

#define BUTTON "[button a]\nkey = 1\npress = on\n"

static void a_key_has_a_name_or_a_number(void **state)
{
	static const char *const spellings[] = {"KEY_PROG1", "key_prog1", "Prog1",
						"key-prog1", "148",	  "0x94"};
	struct error error;
	uint16_t code = 0;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
		code = 0;
		assert_int_equal(key_name_parse(spellings[i], &code, &error), 0);
		assert_int_equal(code, 148);
	}
	/* The header defines this one by another name. */
	assert_int_equal(key_name_parse("BTN_A", &code, &error), 0);
	assert_int_equal(code, 0x130);
}

static void a_mistake_is_named_once(void **state)
{
	static const char *const cases[][2] = {
		{"[button a]\nkey = KEY_MAX\npress = on", "f:2: key: there is no key 'KEY_MAX'"},
		{"[button a]\nkey = volumup\npress = on", "did you mean 'KEY_VOLUMEUP'"},
		{"[button a]\nkey = 0\npress = on", "f:2: key: 0 is not from 1 to 766"},
		{"[button a]\nkye = 1\npress = on", "f:2: key of a button: 'kye' is not one of"},
		{"[button a]\npress = on", "f:1: the button needs 'key = ...'"},
		{"[button a]\nkey = 1", "f:1: the button needs a request"},
		{BUTTON "key = 2", "f:4: key is given twice"},
		{BUTTON "input = event0", "f:4: input takes a device's full path"},
		{BUTTON "hold-repeat = 1s", "f:4: hold-repeat needs a hold"},
		{BUTTON "hold = off\nhold-repeat = 0", "f:5: hold-repeat must be at least 10ms"},
		{BUTTON "hold = off\nhold-time = 2", "f:5: hold-time: the time 2 needs a unit"},
		{BUTTON BUTTON, "f:4: there is a button 'a' already, at f:1"},
		{"[knob a]\ninput = /k\npress = on", "f:3: key of a knob: 'press' is not one of"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct diagnostics diagnostics = {0};
		struct error line;

		assert_null(config_load(&(struct config_source){.path = "f", .text = cases[i][0]},
					&diagnostics));
		line = diagnostic_line(&diagnostics.list[0]);
		assert_has(line.text, cases[i][1]);
		assert_int_equal(diagnostics.count, 1);
		diagnostics_free(&diagnostics);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_key_has_a_name_or_a_number),
		cmocka_unit_test(a_mistake_is_named_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
