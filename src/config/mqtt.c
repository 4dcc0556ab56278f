#include "config/mqtt.h"

#include <arpa/inet.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "config/keys.h"
#include "util/text.h"

#define PLAIN_PORT 1883
#define TLS_PORT 8883
#define MAX_TEXT_LENGTH 255

static int parse_text(const char *key, const char *text, void *value, struct error *error)
{
	char clean[MAX_TEXT_LENGTH + 1];

	if (!text_copy(clean, sizeof(clean), text))
		return refuse(error, "%s is longer than %d bytes", key, MAX_TEXT_LENGTH);
	text_sanitize(clean);
	if (strcmp(clean, text) != 0)
		return refuse(error, "%s has a control character in it", key);
	*(const char **)value = text;
	return 0;
}

static int parse_path(const char *key, const char *text, void *value, struct error *error)
{
	/* The message leaves the value out, since it may be the password itself. */
	if (text[0] != '/')
		return refuse(error, "%s takes a file's full path, starting with /", key);
	*(const char **)value = text;
	return 0;
}

static bool is_ipv6_address(const char *text)
{
	char address[INET6_ADDRSTRLEN];
	struct in6_addr unused;

	text_copy(address, sizeof(address), text);
	address[strcspn(address, "%")] = '\0';
	return inet_pton(AF_INET6, address, &unused) == 1;
}

static int parse_host(const char *key, const char *text, void *value, struct error *error)
{
	/* The message leaves the value out, since a URL may hold a password. */
	if (strpbrk(text, " /@[],") || (strchr(text, ':') && !is_ipv6_address(text)))
		return refuse(error, "host takes a name or an address alone; port, user and tls "
				     "are keys of their own");
	return parse_text(key, text, value, error);
}

static int parse_prefix(const char *key, const char *text, void *value, struct error *error)
{
	if (strpbrk(text, "+#") || text[0] == '$' || text[strlen(text) - 1] == '/')
		return refuse(error,
			      "discovery-prefix: '%.40s' cannot begin a topic; leave out +, #, a "
			      "leading $ and a closing /",
			      text);
	return parse_text(key, text, value, error);
}

static int parse_port(const char *key, const char *text, void *port, struct error *error)
{
	return parse_range(key, text, 1, UINT16_MAX, port, error);
}

void mqtt_settings_read(const struct sections *sections, struct mqtt_settings *settings)
{
	const struct section *section = sections_find(sections, SECTION_MQTT);
	const struct section_key keys[] = {
		{"host", parse_host, .place = &settings->host},
		{"port", parse_port, .place = &settings->port},
		{"user", parse_text, .place = &settings->user},
		{"password-file", parse_path, &settings->password_file, .needs = "user"},
		{"tls", .yes_no = &settings->uses_tls},
		{"ca-file", parse_path, .place = &settings->ca_file},
		{"name", parse_text, .place = &settings->name},
		{"discovery-prefix", parse_prefix, .place = &settings->discovery_prefix},
		{0},
	};

	*settings = (struct mqtt_settings){.discovery_prefix = "homeassistant"};
	if (!section)
		return;
	settings->uses_tls = section_entry(section, "ca-file") != NULL;
	keys_read(section, keys, NULL);
	if (!settings->port)
		settings->port = settings->uses_tls ? TLS_PORT : PLAIN_PORT;
	if (!section_entry(section, "host"))
		section_fault(section, NULL, "[mqtt] needs host, the broker's name or address");
	if (settings->ca_file && !settings->uses_tls)
		section_fault(section, "ca-file", "ca-file is of no use with tls = no");
}

/* ProtectHome and DynamicUser in ledd-mqtt.service hide some folders. */
static void warn_if_hidden(const struct section *section, const struct entry *entry)
{
	static const char *const folders[] = {"/home/", "/root/", "/run/user/", "/tmp/",
					      "/var/tmp/"};
	char real[PATH_MAX];

	if (!realpath(entry->value, real))
		real[0] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(folders); i++) {
		if (strstr(entry->value, folders[i]) != entry->value &&
		    strstr(real, folders[i]) != real)
			continue;
		section_warning(section, entry->key,
				"%s: ledd-mqtt.service cannot see %s; copy the file to /etc/ledd",
				entry->key, folders[i]);
		return;
	}
}

void mqtt_settings_check(struct sections *sections)
{
	const struct section *section = sections_find(sections, SECTION_MQTT);
	const struct entry *password = section ? section_entry(section, "password-file") : NULL;
	const struct entry *authority = section ? section_entry(section, "ca-file") : NULL;
	struct stat status;

	if (password)
		warn_if_hidden(section, password);
	if (!authority)
		return;
	warn_if_hidden(section, authority);
	if (stat(authority->value, &status) == 0 && !(status.st_mode & S_IROTH))
		section_warning(section, "ca-file",
				"ca-file: ledd-mqtt.service runs as a user of its own, "
				"who cannot read it; try 'chmod a+r'");
}
