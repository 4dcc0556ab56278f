#include "machine/source.h"

#include <string.h>

#include "machine/readers.h"
#include "util/clock.h"
#include "util/text.h"
#include "util/words.h"

/*
 * In a form, brackets mark what may be left out. A sensor may sit on a slow bus, and a link's state
 * lies behind the kernel's network lock, so both may block.
 */
static const struct source_kind kinds[] = {
	{"disk", "NAME", GIVES_ACTIVITY | GIVES_YES, .read = disk_read, .list = disk_list,
	 .missing_means_no = true},
	{"raid", "NAME", GIVES_YES, .read = raid_read, .list = disk_list},
	{"net", "INTERFACE [rx|tx]", GIVES_ACTIVITY | GIVES_YES, .read = net_read, .list = net_list,
	 .missing_means_no = true, .may_block = true},
	{"speed", "INTERFACE", GIVES_NUMBER, .read = speed_read, .list = net_list, .unit = "Mbit/s",
	 .may_block = true},
	{"cpu", "", GIVES_NUMBER, .read = cpu_read, .unit = "%", .noise = 2.5},
	{"memory", "", GIVES_NUMBER, .read = memory_read, .unit = "%"},
	{"space", "PATH", GIVES_NUMBER | GIVES_YES, .read = space_read, .unit = "%",
	 .may_block = true},
	{"battery", "[NAME]", GIVES_NUMBER, .read = battery_read, .list = battery_list, .unit = "%",
	 .may_block = true},
	{"temperature", "[NAME [LABEL]]", GIVES_NUMBER, .read = temperature_read,
	 .list = temperature_list, .unit = "C", .noise = 1, .may_block = true},
	{"file", "PATH", GIVES_NUMBER | GIVES_YES, .read = file_read, .unit = "",
	 .may_block = true},
	{"service", "UNIT", GIVES_YES, .read = unit_read, .list = unit_list,
	 .missing_means_no = true},
	{"under-voltage", "", GIVES_YES, .read = under_voltage_read, .yes_lasts = MINUTE},
	{"clock", "HH:MM-HH:MM [DAYS]", GIVES_YES, .read = clock_read},
	{0},
};

char *source_split_word(char *text)
{
	char *rest = text + strcspn(text, " \t");

	if (*rest)
		*rest++ = '\0';
	return text_trim(rest);
}

static int take_direction(char *argument, struct source *source, struct error *error)
{
	static const char *const directions[] = {"rx", "tx", NULL};
	const char *word = source_split_word(argument);

	if (!*word)
		return 0;

	const int choice = parse_choice("source: the direction", word, directions, error);

	source->direction = choice == 0 ? DIRECTION_RX : DIRECTION_TX;
	return choice;
}

static int check_argument(const struct source_kind *kind, const char *argument, struct error *error)
{
	const bool is_path = strcmp(kind->form, "PATH") == 0;
	const bool is_disk = kind->list == disk_list;
	const bool is_link = is_disk && strncmp(argument, "/dev/", 5) == 0;

	if (!*kind->form && *argument)
		return refuse(error, "source: %s takes nothing after it, not '%.40s'", kind->name,
			      argument);
	if (*kind->form && *kind->form != '[' && !*argument)
		return refuse(error, "source: something is missing; the form is: %s %s", kind->name,
			      kind->form);
	if (is_path && *argument != '/')
		return refuse(error, "source: the path '%.60s' must start with /", argument);
	if (is_path || is_link || *kind->form == '[' || kind->read == clock_read)
		return 0;
	if (kind->read == disk_read && *argument == '/')
		return refuse(error,
			      "source: '%.60s' is not one name or a path in /dev; disk shows "
			      "activity, so for how full it is, use 'space %.60s'",
			      argument, argument);
	if (strpbrk(argument, "/ \t"))
		return refuse(error, "source: '%.60s' is not one name%s; the form is: %s %s",
			      argument, is_disk ? " or a path in /dev" : "", kind->name,
			      kind->form);
	return 0;
}

int source_parse(const char *text, struct source *source, struct error *error)
{
	char words[SOURCE_ARGUMENT_SIZE];
	struct source parsed = {0};

	if (!text_copy(words, sizeof(words), text))
		return refuse(error, "source: it is longer than %zu bytes", sizeof(words) - 1);

	char *argument = source_split_word(words);
	const int row = parse_row_name("source", words, kinds, sizeof(*kinds), error);

	if (row < 0)
		return row;
	parsed.kind = &kinds[row];
	if (parsed.kind->read == net_read && take_direction(argument, &parsed, error) < 0)
		return -EINVAL;

	const size_t length = strlen(argument);

	if (length > 1 && strchr("\"'", *argument) && argument[length - 1] == *argument) {
		argument[length - 1] = '\0';
		argument++;
	}
	if (check_argument(parsed.kind, argument, error) < 0)
		return -EINVAL;
	if (parsed.kind->read == clock_read &&
	    schedule_parse(argument, &parsed.schedule, error) < 0)
		return -EINVAL;
	text_copy(parsed.argument, sizeof(parsed.argument), argument);
	*source = parsed;
	return 0;
}

static bool is_same_key(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

bool source_is_same(const struct source *a, const struct source *b)
{
	return a->kind == b->kind && strcmp(a->argument, b->argument) == 0 &&
	       a->direction == b->direction && a->wanted == b->wanted &&
	       a->format.scale == b->format.scale &&
	       is_same_key(a->format.field, b->format.field) &&
	       is_same_key(a->format.match, b->format.match);
}
