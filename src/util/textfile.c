#include "util/textfile.h"

#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/text.h"

#define MAX_TEXT_FILE_SIZE ((size_t)1 << 20)
#define FIRST_ROOM 2048
#define BYTE_ORDER_MARK 0xfeff

/* Grows `bytes` as needed, with room for a terminator. The caller frees it, also on failure. */
static int read_all(int fd, char **bytes, size_t *length, struct error *error)
{
	size_t room = 0;

	for (*length = 0; *length <= MAX_TEXT_FILE_SIZE;) {
		if (*length == room) {
			room = room ? 4 * room : FIRST_ROOM;

			char *grown = realloc(*bytes, room + 1);

			if (!grown)
				return out_of_memory(error);
			*bytes = grown;
		}

		const ssize_t got = read(fd, *bytes + *length, room - *length);

		if (got == 0)
			return 0;
		if (got < 0 && errno != EINTR)
			return refuse(error, "cannot read it: %s", strerror(errno));
		*length += got > 0 ? (size_t)got : 0;
	}
	return refuse(error, "it is larger than 1 MiB");
}

int textfile_read(const char *path, char **bytes, size_t *length, struct error *error)
{
	const bool is_stdin = strcmp(path, "-") == 0;
	/* A FIFO without a writer must not hang the opening. */
	const int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

	if (fd < 0)
		return refuse(error, "cannot open it: %s", strerror(errno));
	if (!is_stdin)
		fcntl(fd, F_SETFL, 0);

	char *buffer = NULL;
	const int result = read_all(fd, &buffer, length, error);

	if (!is_stdin)
		close(fd);
	if (result < 0) {
		free(buffer);
		return result;
	}
	buffer[*length] = '\0';
	*bytes = buffer;
	return 0;
}

enum encoding {
	UTF8,
	UTF16_LITTLE,
	UTF16_BIG,
};

static enum encoding guess_encoding(const unsigned char *bytes, size_t length)
{
	if (length < 2)
		return UTF8;
	if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
		return UTF16_LITTLE;
	if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]))
		return UTF16_BIG;
	return UTF8;
}

static uint32_t next_utf16(const unsigned char *bytes, size_t length, size_t *at, bool big)
{
	uint32_t units[2] = {0};

	for (size_t i = 0; i < 2 && *at + 2 * i + 1 < length; i++)
		units[i] = (uint32_t)bytes[*at + 2 * i + !big] << 8 | bytes[*at + 2 * i + big];
	*at += 2;
	if (units[0] >> 11 != 0x1b)
		return units[0];
	if (units[0] >> 10 != 0x36 || units[1] >> 10 != 0x37)
		return '?';
	*at += 2;
	return 0x10000 + ((units[0] & 0x3ff) << 10 | (units[1] & 0x3ff));
}

/* A byte that is not part of valid UTF-8 is taken as Latin-1. */
static uint32_t next_utf8(const unsigned char *bytes, size_t *at)
{
	const size_t length = utf8_length((const char *)bytes + *at);
	uint32_t code = bytes[(*at)++];

	if (length > 1)
		code &= 0xffU >> (length + 1);
	for (size_t i = 1; i < length; i++)
		code = code << 6 | (bytes[(*at)++] & 0x3fU);
	return code;
}

static uint32_t plain_form(uint32_t code)
{
	switch (code) {
	case '\r':
		return '\n';
	case 0x00a0: /* spaces that do not break */
	case 0x202f:
		return ' ';
	case 0x2013: /* the dash and minus that word processors make of '-' */
	case 0x2212:
		return '-';
	case 0x2018:
	case 0x2019:
		return '\'';
	case 0x201c:
	case 0x201d:
		return '"';
	default:
		return code;
	}
}

static char *put_utf8(char *out, uint32_t code)
{
	const unsigned extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;

	*out++ = (char)(extra ? (0xff80U >> extra & 0xff) | code >> (6 * extra) : code);
	for (unsigned i = extra; i > 0; i--)
		*out++ = (char)(0x80 | (code >> (6 * (i - 1)) & 0x3f));
	return out;
}

int textfile_decode(const char *bytes, size_t length, char **text, struct error *error)
{
	const unsigned char *in = (const unsigned char *)bytes;
	const enum encoding encoding = guess_encoding(in, length);
	char *start = malloc(2 * length + 4);
	char *out = start;
	uint32_t previous = 0;

	if (!start)
		return out_of_memory(error);
	for (size_t at = 0; at < length;) {
		const uint32_t code = encoding == UTF8
					      ? next_utf8(in, &at)
					      : next_utf16(in, length, &at, encoding == UTF16_BIG);

		if (code == 0) {
			free(start);
			return refuse(error, "it is not a text file");
		}
		if (code != BYTE_ORDER_MARK && !(code == '\n' && previous == '\r'))
			out = put_utf8(out, plain_form(code));
		previous = code;
	}
	*out = '\0';
	*text = start;
	return 0;
}
