#include "daemon/mqtt/password.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/text.h"
#include "util/textfile.h"

#define CREDENTIAL "mqtt-password"
#define MAX_PASSWORD_BYTES 4096

/* Leaves `line` alone if the line is empty. The bytes are not decoded, which could alter them. */
static int read_first_line(const char *path, char **line, struct error *error)
{
	CLEANUP(text_free) char *bytes = NULL;
	size_t size = 0;

	if (textfile_read(path, &bytes, &size, error) < 0)
		return refuse(error, "the password in %s: %s", path, error->text);

	const char *start = text_after_mark(bytes);
	const size_t length = strcspn(start, "\r\n");

	if (strlen(bytes) != size || length > MAX_PASSWORD_BYTES)
		return refuse(error, "the password in %s is not UTF-8 text of up to %d bytes", path,
			      MAX_PASSWORD_BYTES);
	if (length == 0)
		return 0;
	*line = strndup(start, length);
	return *line ? 0 : out_of_memory(error);
}

int password_read(const struct mqtt_settings *settings, char **password, struct error *error)
{
	const char *path = settings->password_file;
	const char *folder = getenv("CREDENTIALS_DIRECTORY");
	char credential[PATH_MAX];

	*password = NULL;
	/* The service may not read a file that is root's alone, but systemd can pass it on. */
	if (settings->user && folder && (!path || (access(path, R_OK) < 0 && errno == EACCES))) {
		snprintf(credential, sizeof(credential), "%s/" CREDENTIAL, folder);
		if (access(credential, F_OK) == 0 &&
		    read_first_line(credential, password, error) < 0)
			return -EINVAL;
	}
	if (*password || !path)
		return 0;
	if (read_first_line(path, password, error) < 0)
		return -EINVAL;
	return *password ? 0 : refuse(error, "the first line of %s is empty", path);
}
