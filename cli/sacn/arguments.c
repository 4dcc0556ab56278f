#include "cli/sacn/arguments.h"

#include <arpa/inet.h>
#include <string.h>

#include "scene/params.h"
#include "util/key_value.h"
#include "util/number.h"
#include "util/text.h"
#include "util/words.h"

enum key {
	PRIORITY,
	TIMEOUT,
	SYNC,
	KEYS,
};

static const char *const key_names[KEYS] = {"priority", "timeout", "sync"};

static int read_listen(const char *text, struct sockaddr_in *address, struct error *error)
{
	char host[INET_ADDRSTRLEN];
	const char *colon = strchr(text, ':');
	const size_t length = strcspn(text, ":");
	uint32_t port = SACN_PORT;

	text_copy(host, length < sizeof(host) ? length + 1 : 1, text);
	if (inet_pton(AF_INET, host, &address->sin_addr) != 1)
		return refuse(error,
			      "--listen: '%.60s' is not an IPv4 address with or without a port, "
			      "such as 192.168.1.20:5568",
			      text);
	if (IN_MULTICAST(ntohl(address->sin_addr.s_addr)))
		return refuse(error,
			      "--listen takes an address of this machine, and %s is a group; the "
			      "groups follow from the universes",
			      host);
	if (colon && !parse_decimal(colon + 1, UINT16_MAX, &port))
		return refuse(error, "--listen: the port is a number up to 65535, not '%.20s'",
			      colon + 1);
	address->sin_port = htons((uint16_t)port);
	return 0;
}

static int read_mapping(char *word, struct sacn_mapping *mapping, struct error *error)
{
	uint32_t universe = 0;
	uint32_t slot = 1;
	char typed[64];

	text_copy(typed, sizeof(typed), word);

	char *rest = key_value_split(word, NULL);

	/* A target that ends in one of these would run into the next word of a request. */
	if (!rest || !*word || strchr("+,-", word[strlen(word) - 1]))
		return refuse(error, "'%.60s' is not TARGET=UNIVERSE[:SLOT], such as ring=1",
			      typed);
	if (parse_range("universe", strsep(&rest, ":"), 1, SACN_LAST_UNIVERSE, &universe, error) <
		    0 ||
	    (rest && parse_range("slot", rest, 1, SACN_SLOTS, &slot, error) < 0))
		return refuse(error, "%.60s: %s", word, error->text);
	*mapping = (struct sacn_mapping){word, (uint16_t)universe, (uint16_t)slot};
	return 0;
}

/* Returns the key whose name the word starts with, or KEYS. */
static enum key find_key(const char *word)
{
	for (enum key key = 0; key < KEYS; key++) {
		const char *rest = text_after(word, key_names[key]);

		if (rest && *rest == '=')
			return key;
	}
	return KEYS;
}

static int read_key(enum key key, const char *value, struct sacn_arguments *arguments,
		    struct error *error)
{
	static const char *const sync_choices[] = {"ignore", NULL};

	if (key == PRIORITY)
		return parse_range("priority", value, 0, 255, &arguments->priority, error);
	if (key == TIMEOUT)
		return parse_time("timeout", value, &arguments->timeout, error);
	arguments->ignores_sync = true;
	return parse_choice("sync", value, sync_choices, error);
}

static int read_word(struct app *app, char *word, bool given[KEYS],
		     struct sacn_arguments *arguments)
{
	struct error *error = &app->error;

	words_tidy(word);
	words_join_targets(word);

	const enum key key = find_key(word);

	if (key == KEYS && arguments->mapping_count == SACN_MAX_MAPPINGS)
		return refuse(error, "there are more than %d targets; join some with +",
			      SACN_MAX_MAPPINGS);
	if (key == KEYS)
		return read_mapping(word, &arguments->mappings[arguments->mapping_count++], error);
	if (given[key])
		return refuse(error, "%s= is given twice", key_names[key]);
	given[key] = true;
	return read_key(key, key_value_split(word, NULL), arguments, error);
}

int sacn_arguments_read(struct app *app, struct sacn_arguments *arguments)
{
	bool given[KEYS] = {false};

	*arguments = (struct sacn_arguments){
		.listen = {.sin_family = AF_INET, .sin_port = htons(SACN_PORT)},
		.priority = DEFAULT_PRIORITY,
	};
	if (app->options.listen &&
	    read_listen(app->options.listen, &arguments->listen, &app->error) < 0)
		return -EINVAL;
	for (size_t i = 1; i < app->count; i++) {
		const int result = read_word(app, app->words[i], given, arguments);

		if (result < 0)
			return result;
	}
	if (arguments->mapping_count == 0)
		return refuse(&app->error,
			      "no target is given; add TARGET=UNIVERSE, such as ring=1");
	return 0;
}
