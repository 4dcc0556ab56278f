#include "rig/scratch.h"

#include <stdarg.h>
#include <stdio.h>

const char *scratch_text(const char *format, ...)
{
	/* Several, so that one result may go into the next. */
	static char texts[16][8192];
	static unsigned turn;
	char *text = texts[turn++ % ARRAY_SIZE(texts)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(texts[0]), format, arguments);
	va_end(arguments);
	return text;
}
