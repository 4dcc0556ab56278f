#include "machine/text_reader.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "machine/pattern.h"
#include "util/document.h"
#include "util/number.h"
#include "util/text.h"

/* A search can take as many steps as the square of a line's length. */
#define MAX_MATCH_LINE 4096

struct text_reader {
	enum number_scale scale;
	bool wants_yes;
	bool has_match;
	regex_t match;
	char field[]; /* empty if there is none */
};

static int check_field(const char *field, struct error *error)
{
	if (*field && *field != '.' && *field != '$' && field[strlen(field) - 1] != '.' &&
	    !strstr(field, "..") && !strpbrk(field, "[]\""))
		return 0;
	return refuse(error,
		      "field: '%.60s' is not names and indexes with dots between them, as "
		      "in disks.0.used",
		      field);
}

int text_reader_new(const struct text_format *format, struct text_reader **reader,
		    struct error *error)
{
	/* jq starts a path with a dot. */
	const char *field = format->field ? format->field + (*format->field == '.') : "";

	if (format->field && check_field(field, error) < 0)
		return -EINVAL;

	struct text_reader *made = calloc(1, sizeof(*made) + strlen(field) + 1);

	if (!made)
		return out_of_memory(error);
	made->scale = format->scale;
	made->wants_yes = format->wants_yes;
	made->has_match = format->match != NULL;
	memcpy(made->field, field, strlen(field) + 1);
	if (format->match && pattern_compile(&made->match, format->match, error) < 0) {
		free(made);
		return -EINVAL;
	}
	*reader = made;
	return 0;
}

void text_reader_free(struct text_reader *reader)
{
	if (reader && reader->has_match)
		regfree(&reader->match);
	free(reader);
}

bool text_reader_selects(const struct text_reader *reader)
{
	return *reader->field || reader->has_match;
}

/* Returns the last character of the terminal's escape sequence at `at`, in the forms of ECMA-48. */
static const char *end_of_escape(const char *at)
{
	if (at[1] == ']') {
		at += 2 + strcspn(at + 2, "\a\033\n");
		return *at == '\a' ? at : at - 1;
	}
	if (at[1] == '[')
		at += 1 + strspn(at + 2, "0123456789:;<=>?");
	at += strspn(at + 1, " !\"#$%&'()*+,-./");
	return at[1] ? at + 1 : at;
}

/* Drops a byte-order mark and escape sequences, and ends each line with a plain '\n'. */
static void make_plain(char *text)
{
	char *out = text;

	for (const char *at = text_after_mark(text); *at; at++) {
		if (*at == '\033')
			at = end_of_escape(at);
		else if (*at != '\r')
			*out++ = *at;
		else if (at[1] != '\n')
			*out++ = '\n';
	}
	*out = '\0';
}

/* A name may have dots of its own, as "PM2.5" has, so each dot is tried as its end. */
static const json_t *find_member(const json_t *json, const char *path)
{
	for (const char *end = path; json;) {
		end += strcspn(end, ".");

		const size_t length = (size_t)(end - path);
		const bool is_index = json_is_array(json) && strspn(path, DIGITS) == length;
		const json_t *member = is_index ? json_array_get(json, strtoul(path, NULL, 10))
						: json_object_getn(json, path, length);

		if (!*end++)
			return member;
		if (member) {
			json = member;
			path = end;
		}
	}
	return NULL;
}

/* Counts the numbers in a document, or with `type` JSON_STRING its strings, and keeps the last. */
/* NOLINTNEXTLINE(misc-no-recursion): jansson limits the depth */
static size_t count_values(json_t *json, json_type type, const json_t **last)
{
	const char *name = NULL;
	json_t *member = NULL;
	size_t count = 0;

	if (json_typeof(json) == type) {
		*last = json;
		return 1;
	}
	for (size_t i = 0; i < json_array_size(json); i++)
		count += count_values(json_array_get(json, i), type, last);
	json_object_foreach(json, name, member) count += count_values(member, type, last);
	return count;
}

static int choose_member(const char *field, json_t *document, const json_t **member,
			 struct error *error)
{
	if (*field) {
		*member = find_member(document, field);
		if (!*member)
			return refuse(error, "the JSON has no member %s", field);
		if (json_is_object(*member) || json_is_array(*member))
			return refuse(error, "%s has members of its own; field has to name one",
				      field);
		return 0;
	}

	size_t count = count_values(document, JSON_REAL, member);

	if (count == 0)
		count = count_values(document, JSON_STRING, member);
	if (count != 1)
		return refuse(
			error,
			"the text is JSON, so the key field has to say which member is meant");
	return 0;
}

/* Returns NULL if memory is short. */
static char *text_of(const json_t *member)
{
	char *text = NULL;

	if (json_is_string(member))
		return strdup(json_string_value(member));
	if (!json_is_real(member))
		return document_format(member, JSON_ENCODE_ANY);
	/* jansson would write 200 as 200.0. */
	return asprintf(&text, "%.15g", json_real_value(member)) < 0 ? NULL : text;
}

/* Cuts the text up, and sets `found` to the first group in the first line that matches, or NULL. */
static int find_match(const regex_t *match, char *text, char **found, struct error *error)
{
	const size_t group = match->re_nsub ? 1 : 0;
	regmatch_t parts[2];

	*found = NULL;
	for (char *line = NULL; (line = strsep(&text, "\n")) && (*line || (text && *text));) {
		if (strlen(line) > MAX_MATCH_LINE)
			return refuse(error, "a line is too long for match, at over %d bytes",
				      MAX_MATCH_LINE);
		if (regexec(match, line, ARRAY_SIZE(parts), parts, 0) != 0)
			continue;

		const regmatch_t part = parts[parts[group].rm_so < 0 ? 0 : group];

		line[part.rm_eo] = '\0';
		*found = line + part.rm_so;
		break;
	}
	return 0;
}

static int answer_in_text(const struct text_reader *reader, char *text, double *number,
			  struct error *error)
{
	char *found = text;

	if (reader->has_match && find_match(&reader->match, text, &found, error) < 0)
		return -EINVAL;
	if (reader->wants_yes) {
		bool yes = found != NULL;

		if (!reader->has_match && !parse_boolean(text, &yes))
			return refuse(
				error,
				"the member %s is '%.40s', which is no yes or no; add a match",
				reader->field, text);
		*number = yes;
		return 0;
	}
	if (!found)
		return refuse(error, "match finds nothing in '%.40s'", text);

	const int result = text_number_find(found, reader->scale, number, error);

	return result == -ENOMSG ? refuse(error, "there is no number in '%.40s'", text_trim(found))
				 : result;
}

static int answer_in_json(const struct text_reader *reader, json_t *document, double *number,
			  struct error *error)
{
	const json_t *member = NULL;

	if (choose_member(reader->field, document, &member, error) < 0)
		return -EINVAL;
	if (!reader->has_match && (json_is_real(member) || json_is_boolean(member))) {
		*number = json_is_true(member) ? 100 : json_number_value(member);
		return 0;
	}

	char *text = text_of(member);
	const int result =
		text ? answer_in_text(reader, text, number, error) : out_of_memory(error);

	free(text);
	return result;
}

int text_reader_number(const struct text_reader *reader, char *text, size_t length, double *number,
		       struct error *error)
{
	assert(!reader->wants_yes || text_reader_selects(reader));
	if (length >= MAX_TEXT_SIZE && text_reader_selects(reader))
		return refuse(error, "the text is too long for field or match, at %d KiB or more",
			      MAX_TEXT_SIZE / 1024);
	if (memchr(text, '\0', length))
		return refuse(error, "the text is not UTF-8");
	text[length] = '\0';
	make_plain(text);

	const char *start = text + strspn(text, SPACES);
	const char *inside = start + strspn(start, "[{" SPACES);
	json_error_t fault;

	if (!*start)
		return fail(error, ENODATA, "it is empty");
	if (!*reader->field && (reader->has_match || inside == start))
		return answer_in_text(reader, text, number, error);

	json_auto_t *document = json_loads(start, JSON_DECODE_INT_AS_REAL, &fault);

	if (document)
		return answer_in_json(reader, document, number, error);
	if (*reader->field || *inside == '"')
		return refuse(error, "the text is not JSON: %s", fault.text);
	/* It only starts with a bracket, as "[3/10]" does. */
	return answer_in_text(reader, text, number, error);
}
