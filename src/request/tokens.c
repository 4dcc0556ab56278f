#include "request/tokens.h"

#include <string.h>

#include "util/text.h"
#include "util/words.h"

/* Returns the closing quote of a word whose quote opens at `open`, or NULL. */
static char *find_closing(char *open)
{
	if (*open != '"' && *open != '\'')
		return NULL;

	char *close = strchr(open + 1, *open);

	while (close && close[1] && !is_space(close[1]))
		close = strchr(close + 1, *open);
	return close;
}

/* Whether a word ends in a list's number, as "ring:2" does and the name "ring-2" does not. */
static bool ends_in_list(const char *word, const char *end)
{
	if (end == word || !is_digit(end[-1]))
		return false;
	while (end > word && is_digit(end[-1]))
		end--;
	return end == word || strchr(":+=,.", end[-1]) ||
	       (end[-1] == '-' && end - word > 1 && is_digit(end[-2]));
}

/* Whether `next` is more of the word up to `end`, as in "255, 0", "1 - 3", "50 %" and "a = 1". */
static bool continues(const char *word, const char *end, const char *next)
{
	if (end[-1] == ',' || *next == ',' || (is_digit(end[-1]) && strcmp(next, "%") == 0))
		return true;
	if (*next == '=' || end[-1] == '=')
		return !strchr(*next == '=' ? word : next, '=');
	if (*next == '-' || text_after(next, ".."))
		return ends_in_list(word, end);
	if (end - word > 2 && strcmp(end - 2, "..") == 0)
		return is_digit(*next) && ends_in_list(word, end - 2);
	return is_digit(*next) && end[-1] == '-' && ends_in_list(word, end - 1);
}

/* Takes the word at `*rest` if it is quoted, or is a key with a quoted value. */
static bool take_quoted(char **rest)
{
	char *word = *rest;
	char *open = word + strcspn(word, "=" SPACES) + 1;
	char *close = find_closing(word);

	if (close)
		open = word;
	else if (open[-1] != '=' || !(close = find_closing(open)))
		return false;
	*rest = close + 1;
	*close = '\0';
	memmove(open, open + 1, (size_t)(close - open));
	words_tidy(word);
	return true;
}

int tokens_split(char *line, struct token tokens[MAX_WORDS], struct error *error)
{
	char *end = NULL; /* of the last word, if that may go on */
	int count = 0;

	for (char *rest = text_after_mark(line); rest && *(rest += strspn(rest, SPACES));) {
		char *word = rest;
		const bool is_quoted = take_quoted(&rest);
		const size_t length = is_quoted ? 0 : strlen(strsep(&rest, SPACES));

		if (!is_quoted && end && continues(tokens[count - 1].text, end, word)) {
			end = (char *)memmove(end, word, length + 1) + length;
			continue;
		}
		if (count == MAX_WORDS)
			return refuse(error, "there are more than %d words", MAX_WORDS);
		tokens[count++] = (struct token){word, is_quoted};
		end = is_quoted ? NULL : word + length;
	}
	return count;
}

char *tokens_join(const struct token *tokens, size_t count, char *to)
{
	char *end = to;

	for (size_t i = 0; i < count; i++) {
		const size_t length = strlen(tokens[i].text);

		if (i > 0)
			*end++ = ' ';
		end = (char *)memmove(end, tokens[i].text, length) + length;
	}
	*end = '\0';
	return to;
}

void tokens_write(FILE *line, const char *text)
{
	const char *start = text + strspn(text, SPACES);
	const char *gap = start + strcspn(start, SPACES);
	const bool needs_quotes = gap[strspn(gap, SPACES)] != '\0';

	fputs(needs_quotes ? " \"" : " ", line);
	for (; *text; text++)
		fputc(is_space(*text) || (needs_quotes && *text == '"') ? ' ' : *text, line);
	fputs(needs_quotes ? "\"" : "", line);
}
