#include "util/textfile.h"

#include <fcntl.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/line_buffer.h"
#include "util/text.h"

#define MAX_TEXT_FILE_SIZE ((size_t)1 << 20)
#define READ_SIZE 4096

/* Ends the bytes with a NUL, which is not counted. */
static int read_all(int fd, struct line_buffer *buffer, struct error *error)
{
	for (ssize_t got = 0; (got = line_buffer_read(buffer, fd, READ_SIZE)) != 0;) {
		if (got < 0 && errno == ENOMEM)
			return out_of_memory(error);
		if (got < 0 && errno != EINTR)
			return refuse(error, "cannot read it: %s", strerror(errno));
		if (buffer->end > MAX_TEXT_FILE_SIZE)
			return refuse(error, "it is larger than 1 MiB");
	}
	buffer->bytes[buffer->end] = '\0';
	return 0;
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

	struct line_buffer buffer = {0};
	const int result = read_all(fd, &buffer, error);

	if (!is_stdin)
		close(fd);
	if (result < 0)
		line_buffer_free(&buffer);
	*bytes = buffer.bytes;
	*length = buffer.end;
	return result;
}

/* UTF-16 starts with its mark, or else with an ASCII character, of which one byte is 0. */
static const char *utf16_of(const unsigned char *bytes, size_t length)
{
	if (length < 2)
		return NULL;
	if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
		return "UTF-16LE";
	if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]))
		return "UTF-16BE";
	return NULL;
}

/* Appends the bytes at `*out` as UTF-8, which takes up to twice their length. */
static int convert(const char *encoding, const char *bytes, size_t length, char **out,
		   struct error *error)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	char *in = (char *)bytes;
	size_t room = 2 * length;

	if ((intptr_t)converter == -1)
		return fail(error, ENOTSUP, "this system cannot read %s; save it as UTF-8",
			    encoding);
	/* Only half a surrogate pair can be invalid, and is left out. */
	while (iconv(converter, &in, &length, out, &room) == (size_t)-1 && length >= 2) {
		in += 2;
		length -= 2;
	}
	iconv_close(converter);
	return length ? refuse(error, "it is not a text file") : 0;
}

/* Byte by byte, since two editors may have left UTF-8 and Latin-1 in one file. */
static int convert_stray_bytes(const char *bytes, size_t length, char **out, struct error *error)
{
	for (const char *in = bytes; in < bytes + length;) {
		const size_t valid = utf8_length(in);
		const int result = valid ? 0 : convert("ISO-8859-1", in++, 1, out, error);

		if (result < 0)
			return result;
		*out = mempcpy(*out, in, valid);
		in += valid;
	}
	return 0;
}

/* Undoes in place what editors and word processors make of plain characters. */
static void make_plain(char *text)
{
	static const char *const forms[][2] = {
		{"\r\n", "\n"},	 {"\r", "\n"},	   {"\ufeff", ""},   {"\u00a0", " "},
		{"\u202f", " "}, {"\u2013", "-"},  {"\u2212", "-"},  {"\u2018", "'"},
		{"\u2019", "'"}, {"\u201c", "\""}, {"\u201d", "\""},
	};
	char *out = text;

	while (*text) {
		size_t i = 0;

		while (i < ARRAY_SIZE(forms) &&
		       (*text != forms[i][0][0] ||
			strncmp(text, forms[i][0], strlen(forms[i][0])) != 0))
			i++;
		if (i == ARRAY_SIZE(forms)) {
			*out++ = *text++;
			continue;
		}
		out = mempcpy(out, forms[i][1], strlen(forms[i][1]));
		text += strlen(forms[i][0]);
	}
	*out = '\0';
}

int textfile_decode(const char *bytes, size_t length, char **text, struct error *error)
{
	const char *utf16 = utf16_of((const unsigned char *)bytes, length);
	char *start = malloc(2 * length + 1);
	char *end = start;

	if (!start)
		return out_of_memory(error);

	const int result = utf16 ? convert(utf16, bytes, length, &end, error)
				 : convert_stray_bytes(bytes, length, &end, error);

	*end = '\0';
	if (result < 0 || start + strlen(start) != end) {
		free(start);
		return result < 0 ? result : refuse(error, "it is not a text file");
	}
	make_plain(start);
	*text = start;
	return 0;
}
