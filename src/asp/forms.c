/* The forms that a program's file can have, and how they are told apart. */
#include <stdlib.h>
#include <string.h>

#include "asp/scan.h"
#include "util/text.h"
#include "util/textfile.h"

/* The shortest statement is three characters, and then ends its line or gets a comment. */
#define SHORTEST_TEXT 4
#define CONVINCING_TEXT 12

static bool is_plain(uint8_t byte)
{
	return (byte >= ' ' && byte <= '~') || is_space((char)byte);
}

static size_t plain_length(const uint8_t *bytes, size_t length)
{
	size_t plain = 0;

	while (plain < length && is_plain(bytes[plain]))
		plain++;
	return plain;
}

static bool has_plain_stretch(const char *text)
{
	size_t stretch = 0;

	for (; *text && stretch < SHORTEST_TEXT; text++)
		stretch = is_plain((uint8_t)*text) ? stretch + 1 : 0;
	return stretch == SHORTEST_TEXT;
}

static bool has_control_character(const char *text)
{
	for (; *text; text++)
		if ((uint8_t)*text < ' ' && !is_space(*text))
			return true;
	return false;
}

static bool is_all_instructions(const uint8_t *bytes, size_t length)
{
	for (size_t i = 0; i + 1 < length; i += 2)
		if (!asp_is_instruction((uint16_t)(bytes[i] << 8 | bytes[i + 1])))
			return false;
	return length % 2 == 0;
}

static size_t mark_length(const uint8_t *bytes, size_t length)
{
	if (length >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0)
		return 3;
	if (length >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0))
		return 2;
	return 0;
}

/*
 * That the bytes decode proves little: most binary programs pass for Latin-1 or UTF-16, and a
 * byte-order mark is a RAMPI. Nor may a failure to assemble decide, or a typing error would turn
 * source into words for the chip.
 */
static bool is_text(const uint8_t *bytes, size_t length, const char *text)
{
	const size_t mark = mark_length(bytes, length);
	const bool ascii = plain_length(bytes + mark, length - mark) == length - mark;
	const bool utf16 = mark == 2 || memchr(bytes, 0, length);

	if ((ascii || mark) && text[strspn(text, " \t\n")] == '\0')
		return true;
	if (!is_all_instructions(bytes, length))
		return ascii || has_plain_stretch(text);
	/* In big-endian UTF-16, every ASCII character is a JP. */
	return has_plain_stretch(text) && (utf16 ? !has_control_character(text) : ascii);
}

static int read_binary(const uint8_t *bytes, size_t length, struct asp_program *program,
		       struct error *error)
{
	if (plain_length(bytes, length) >= CONVINCING_TEXT && !is_all_instructions(bytes, length))
		return refuse(error, "it starts as text, but holds a NUL byte");
	if (length % 2)
		return refuse(error,
			      "it is not text, and its odd length of %zu bytes is not 16-bit words",
			      length);
	if (length / 2 > ASP_MAX_WORDS)
		return refuse(error, "its %zu binary words are more than the chip's %d", length / 2,
			      ASP_MAX_WORDS);
	for (size_t i = 0; i < length; i += 2)
		asp_add_word(program, 0, (uint32_t)bytes[i] << 8 | bytes[i + 1]);
	return 0;
}

static int read_text(const char *text, bool accepts_source, struct asp_program *program,
		     struct error *error)
{
	const bool is_hex = asp_read_hex(text, program);

	if (!is_hex && accepts_source)
		asp_assemble(text, program);
	else if (!is_hex && asp_scan(text, true).token.text[0])
		return refuse(error, "it is text, but not hex words or a C array; "
				     "source is for 'ledctl asp assemble'");
	if (program->faults.count)
		return -EINVAL;
	return program->count ? 0 : refuse(error, "the program is empty");
}

int asp_read_file(const char *path, bool accepts_source, struct asp_program *program,
		  struct error *error)
{
	CLEANUP(text_free) char *bytes = NULL;
	CLEANUP(text_free) char *text = NULL;
	size_t length = 0;
	const int result = textfile_read(path, &bytes, &length, error);

	if (result < 0)
		return result;
	if (textfile_decode(bytes, length, &text, error) == -ENOMEM)
		return -ENOMEM;
	if (text && is_text((uint8_t *)bytes, length, text))
		return read_text(text, accepts_source, program, error);
	return read_binary((uint8_t *)bytes, length, program, error);
}
