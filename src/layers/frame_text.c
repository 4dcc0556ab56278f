#include "layers/frame_text.h"

#include <string.h>

#include "util/text.h"

#define GAPS " \t\n\v\f\r,#"

int frame_text_tidy(char *text, struct error *error)
{
	/* Spaces alone may stand anywhere, also within a byte. */
	const bool is_list = strpbrk(text, ",#xX") != NULL;
	char *out = text;

	for (const char *group = text; *(group += strspn(group, GAPS));) {
		const char *digits =
			group[0] == '0' && (group[1] == 'x' || group[1] == 'X') ? group + 2 : group;
		const size_t length = strcspn(digits, GAPS);

		if (is_list && length % 2 && strspn(digits, "0123456789abcdefABCDEF") == length)
			return refuse(error,
				      "'%.*s' is not whole bytes in hex; a frame has ff8800, and "
				      "not 255,136,0 or #f80",
				      length < 20 ? (int)length : 20, digits);
		memmove(out, digits, length);
		out += length;
		group = digits + length;
	}
	*out = '\0';
	return 0;
}
