/* The [mqtt] section: the broker through which ledd-mqtt reaches Home Assistant. */
#pragma once

#include "config/sections.h"

/* The texts belong to the section, and are NULL where it lacks the key. */
struct mqtt_settings {
	const char *host; /* NULL if there is no [mqtt] */
	uint32_t port;
	const char *user;
	const char *password_file;
	bool uses_tls;
	const char *ca_file;
	const char *name;
	const char *discovery_prefix; /* has a default */
};

/* Reads [mqtt], if there is one. Opens none of the files that it names. */
void mqtt_settings_read(const struct sections *sections, struct mqtt_settings *settings);
/* Adds a warning for each file that is out of reach from within the service's sandbox. */
void mqtt_settings_check(struct sections *sections);
