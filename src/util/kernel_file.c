#include "util/kernel_file.h"

#include <string.h>
#include <unistd.h>

#include "util/descriptor.h"
#include "util/text.h"

#define MAX_LINKS 8

int kernel_file_read(char *text, size_t size, const char *format, ...)
{
	char path[PATH_MAX];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(path, sizeof(path), format, arguments);
	va_end(arguments);

	CLEANUP(descriptor_close)
	const int fd = descriptor_above_stdio(open(path, OPEN_WITHOUT_WAITING));
	const ssize_t got = fd < 0 ? -1 : read(fd, text, size - 1);
	const int length = got > 0 ? (int)got - (text[got - 1] == '\n') : 0;

	text[length] = '\0';
	return got < 0 ? -errno : length;
}

bool kernel_link_read(const char *path, char target[PATH_MAX])
{
	const ssize_t length = readlink(path, target, PATH_MAX - 1);

	target[length > 0 ? length : 0] = '\0';
	return length > 0;
}

void kernel_link_follow(char path[PATH_MAX], const char *root)
{
	char target[PATH_MAX];

	for (int i = 0; i < MAX_LINKS && kernel_link_read(path, target); i++) {
		if (*target == '/')
			text_copy(path, PATH_MAX, root);
		else
			*basename(path) = '\0';
		text_append(path, PATH_MAX, "%s", target);
	}
}
