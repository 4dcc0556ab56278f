/* The section [mqtt]. */
#include <string.h>

#include "config/config.h"
#include "config/mqtt.h"
#include "rig/fixture_show.h"

static void the_defaults_follow_tls(void **state)
{
	static const struct {
		const char *keys;
		uint32_t port;
		bool uses_tls;
	} cases[] = {
		{"host = broker.local", 1883, false},
		{"Host = \"fe80::1%eth0\" ; ours\nTLS = On", 8883, true},
		{"ca_file = /ca.pem\n[mqtt]\nhost = ::1", 8883, true},
		{"port = 1884\nhost = 127.0.0.1\ntls = yes", 1884, true},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct sections sections = {0};
		struct mqtt_settings settings;

		sections_read_text(&sections, "f",
				   (char *)scratch_text("[MQTT]\n%s", cases[i].keys), false);
		mqtt_settings_read(&sections, &settings);
		assert_int_equal(sections.faults.count, 0);
		assert_int_equal(settings.port, cases[i].port);
		assert_int_equal(settings.uses_tls, cases[i].uses_tls);
		assert_string_equal(settings.discovery_prefix, "homeassistant");
		sections_free(&sections);
	}
}

static void a_mistake_is_named_and_shows_no_secret(void **state)
{
	static const char *const cases[][2] = {
		{"[mqtt]\nuser = a", "f:1: [mqtt] needs host"},
		{"[mqtt home]", "f:1: [mqtt] takes no name"},
		{"[mqtt]\nhost = mqtt://a:secret@b", "f:2: host takes a name or an address alone"},
		{"[mqtt]\nhost = b:1883", "f:2: host takes a name or an address alone"},
		{"[mqtt]\nhost = b\nport = 65536", "f:3: port"},
		{"[mqtt]\nhost = b\npassword = secret", "f:3: everybody can read this file"},
		{"[mqtt]\nhost = b\npassword-file = secret", "f:3: password-file takes a file's"},
		{"[mqtt]\nhost = b\npassword-file = /p", "f:3: password-file needs a user"},
		{"[mqtt]\nhost = b\ntls = maybe", "f:3: tls: 'maybe' is not yes or no"},
		{"[mqtt]\nhost = b\ntls = no\nca-file = /c", "f:4: ca-file is of no use"},
		{"[mqtt]\nhost = b\ndiscovery-prefix = a/+", "f:3: discovery-prefix: 'a/+' cannot"},
		{"[mqtt]\nhost = b\nuser = a\tb", "f:3: user has a control character"},
		{"[mqtt]\nhost = b\nnam = a", "did you mean"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct diagnostics diagnostics = {0};
		struct error line;

		assert_null(config_load(&(struct config_source){.path = "f", .text = cases[i][0]},
					&diagnostics));
		assert_int_equal(diagnostics.count, 1);
		line = diagnostic_line(&diagnostics.list[0]);
		assert_has(line.text, cases[i][1]);
		assert_null(strstr(line.text, "secret"));
		diagnostics_free(&diagnostics);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_defaults_follow_tls),
		cmocka_unit_test(a_mistake_is_named_and_shows_no_secret),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
