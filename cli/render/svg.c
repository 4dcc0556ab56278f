#include <string.h>

#include "cli/render/sheet.h"
#include "util/text.h"

void svg_open(FILE *svg, size_t width, size_t height, const char *style)
{
	fprintf(svg,
		"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%zu\" height=\"%zu\" "
		"viewBox=\"0 0 %zu %zu\" font-family=\"monospace\" font-size=\"11\" fill=\"#bbb\" "
		"%s>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#222\"/>\n",
		width, height, width, height, style);
}

void svg_text(FILE *svg, size_t x, size_t y, const char *anchor, const char *text)
{
	char clean[256];

	text_copy(clean, sizeof(clean), text);
	text_sanitize(clean);
	fprintf(svg, "<text x=\"%zu\" y=\"%zu\" text-anchor=\"%s\">", x, y, anchor);
	for (const char *c = clean; *c; c++) {
		/* U+FFFE and U+FFFF are valid UTF-8, but XML has no way to write them. */
		if (strncmp(c, "\xef\xbf\xbe", 3) == 0 || strncmp(c, "\xef\xbf\xbf", 3) == 0) {
			fputc('?', svg);
			c += 2;
		} else if (strchr("<>&\"'", *c)) {
			fprintf(svg, "&#%d;", *c);
		} else {
			fputc(*c, svg);
		}
	}
	fputs("</text>\n", svg);
}
