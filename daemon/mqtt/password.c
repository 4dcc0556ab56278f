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
	char *bytes = NULL;
	size_t size = 0;

	if (textfile_read(path, &bytes, &size, error) < 0)
		return refuse(error, "the password in %s: %s", path, error->text);

	const char *start = text_after_mark(bytes);
	const size_t length = strcspn(start, "\r\n");
	int result = 0;

	if (strlen(bytes) != size || length > MAX_PASSWORD_BYTES) {
		result = refuse(error, "the password in %s is not UTF-8 text of up to %d bytes",
				path, MAX_PASSWORD_BYTES);
	} else if (length) {
		*line = strndup(start, length);
		result = *line ? 0 : out_of_memory(error);
	}
	free(bytes);
	return result;
}

static int read_credential(char **password, struct error *error)
{
	const char *folder = getenv("CREDENTIALS_DIRECTORY");
	char path[PATH_MAX];

	if (!folder)
		return 0;
	snprintf(path, sizeof(path), "%s/" CREDENTIAL, folder);
	return access(path, F_OK) == 0 ? read_first_line(path, password, error) : 0;
}

int password_read(const struct mqtt_settings *settings, char **password, struct error *error)
{
	const char *path = settings->password_file;

	*password = NULL;
	/* The service may not read a file that is root's alone, but systemd can pass it on. */
	if (!path || (access(path, R_OK) < 0 && errno == EACCES)) {
		const int result = settings->user ? read_credential(password, error) : 0;

		if (result < 0 || *password || !path)
			return result;
	}

	const int result = read_first_line(path, password, error);

	return result < 0 || *password ? result
				       : refuse(error, "the first line of %s is empty", path);
}
