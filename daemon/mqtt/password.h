/* The password for the broker. */
#pragma once

#include "config/mqtt.h"

/*
 * Reads the first line of `password-file`, or else of the systemd credential mqtt-password. Sets
 * `password`, which the caller frees, or NULL if there is none. No message holds any part of it.
 */
int password_read(const struct mqtt_settings *settings, char **password, struct error *error);
