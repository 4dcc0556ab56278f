#include "util/order.h"

#include <ctype.h>
#include <string.h>

#include "util/text.h"

int order_parse(const char *text, struct order *order, struct error *error)
{
	static const char letters[] = "rgbwwc";
	const bool is_tunable = same_word(text, "wc") || same_word(text, "cw");
	const size_t width = strlen(text);
	const unsigned last = is_tunable ? LED_COOL : width == 4 ? LED_WHITE : LED_BLUE;
	struct order parsed = {0};

	if (same_word(text, "mono")) {
		*order = (struct order){.name = "mono", .width = 1};
		return 0;
	}
	for (size_t i = 0; i < width && width <= 4; i++)
		parsed.name[i] = (char)tolower((unsigned char)text[i]);
	for (unsigned kind = is_tunable ? LED_WARM : LED_RED; kind <= last; kind++) {
		const char *letter = strchr(parsed.name, letters[kind]);

		if (!letter)
			continue;
		parsed.kind[parsed.width] = (uint8_t)kind;
		parsed.position[parsed.width++] = (uint8_t)(letter - parsed.name);
	}
	if (width < 2 || parsed.width != width)
		return refuse(error,
			      "order '%.40s' is neither an order of rgb or rgbw, such as grb, "
			      "nor two of r, g and b, nor wc, cw or mono",
			      text);
	*order = parsed;
	return 0;
}
