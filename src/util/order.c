#include "util/order.h"

#include <ctype.h>
#include <string.h>

#include "util/text.h"

int order_parse(const char *text, struct order *order, struct error *error)
{
	static const char components[] = "rgbw";
	const size_t width = strlen(text);
	struct order parsed = {.width = (uint8_t)width};
	unsigned seen = 0;

	if (same_word(text, "mono")) {
		*order = (struct order){.name = "mono", .width = 1};
		return 0;
	}
	for (size_t i = 0; i < width && width <= 4; i++) {
		const char *component = strchr(components, tolower((unsigned char)text[i]));

		if (!component)
			break;
		seen |= 1U << (component - components);
		parsed.position[component - components] = (uint8_t)i;
		parsed.name[i] = *component;
	}
	if (!(width == 3 && seen == 0x7) && !(width == 4 && seen == 0xf))
		return refuse(error,
			      "order '%.40s' is neither an order of rgb or rgbw, such as grb, "
			      "nor mono",
			      text);
	*order = parsed;
	return 0;
}
