#include "asp/scan.h"

#include <string.h>

#include "util/text.h"

static bool at_block_comment(const struct asp_scanner *scanner)
{
	return scanner->reads_c && text_after(scanner->at, "/*");
}

static bool at_comment(const struct asp_scanner *scanner)
{
	const char *at = scanner->at;

	return *at == ';' || *at == '#' || text_after(at, "//") || at_block_comment(scanner);
}

static bool at_gap(const struct asp_scanner *scanner)
{
	if (*scanner->at == '\n')
		return scanner->reads_c;
	return is_space(*scanner->at) || *scanner->at == ',' || at_comment(scanner);
}

/* Moves past one space or one comment. */
static void skip_gap(struct asp_scanner *scanner)
{
	const char *end = at_comment(scanner) ? strchrnul(scanner->at, '\n') : scanner->at + 1;

	if (text_after(scanner->at, "#if") || text_after(scanner->at, "#el"))
		scanner->condition_line = scanner->line;
	if (at_block_comment(scanner)) {
		const char *closing = strstr(scanner->at + 2, "*/");

		end = closing ? closing + 2 : strchr(scanner->at, '\0');
		scanner->open_comment_line = closing ? 0 : scanner->line;
	}
	for (; scanner->at < end; scanner->at++)
		scanner->line += *scanner->at == '\n';
}

struct asp_token asp_take(struct asp_scanner *scanner)
{
	const char *signs = scanner->reads_c ? "{}[]=" : ":=";
	const struct asp_token taken = scanner->token;
	struct asp_token *next = &scanner->token;

	for (next->is_after_tab = false; at_gap(scanner); skip_gap(scanner))
		next->is_after_tab |= *scanner->at == '\t';

	const char *start = scanner->at;

	while (*scanner->at != '\n' && !strchr(signs, *scanner->at) && !at_gap(scanner))
		scanner->at++;
	if (scanner->at == start && *start && *start != '\n')
		scanner->at++;

	const size_t length = (size_t)(scanner->at - start);

	next->is_cut = length > ASP_MAX_TOKEN;
	text_copy(next->text, next->is_cut ? sizeof(next->text) : length + 1, start);
	return taken;
}

struct asp_scanner asp_scan(const char *text, bool reads_c)
{
	struct asp_scanner scanner = {.at = text, .line = 1, .reads_c = reads_c};

	asp_take(&scanner);
	return scanner;
}

bool asp_skip(struct asp_scanner *scanner, const char *text)
{
	if (!same_word(scanner->token.text, text))
		return false;
	asp_take(scanner);
	return true;
}

bool asp_next_line(struct asp_scanner *scanner)
{
	const char *end = strchr(scanner->at, '\n');

	if (!end)
		return false;
	scanner->at = end + 1;
	scanner->line++;
	asp_take(scanner);
	return true;
}

void asp_add_word(struct asp_program *program, unsigned line, uint32_t word)
{
	if (program->count < ASP_MAX_WORDS)
		program->words[program->count] = (uint16_t)word;
	else if (program->count == ASP_MAX_WORDS)
		asp_fault(program, line, "the program has more than the chip's %d words",
			  ASP_MAX_WORDS);
	program->count++;
}
