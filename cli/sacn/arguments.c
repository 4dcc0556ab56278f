#include "cli/sacn/arguments.h"

#include <arpa/inet.h>
#include <string.h>

#include "scene/params.h"
#include "util/key_value.h"
#include "util/number.h"
#include "util/text.h"
#include "util/words.h"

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

	words_tidy(word);
	words_join_targets(word);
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

static int read_keys(struct app *app, struct sacn_arguments *arguments)
{
	static const char *const sync_choices[] = {"ignore", NULL};
	const char *priority = app_key(app, "priority");
	const char *timeout = app_key(app, "timeout");
	const char *sync = app_key(app, "sync");

	if (priority &&
	    parse_range("priority", priority, 0, 255, &arguments->priority, &app->error) < 0)
		return -EINVAL;
	if (timeout && parse_time("timeout", timeout, &arguments->timeout, &app->error) < 0)
		return -EINVAL;
	arguments->ignores_sync = sync != NULL;
	return sync ? parse_choice("sync", sync, sync_choices, &app->error) : 0;
}

int sacn_arguments_read(struct app *app, struct sacn_arguments *arguments)
{
	*arguments = (struct sacn_arguments){
		.listen = {.sin_family = AF_INET, .sin_port = htons(SACN_PORT)},
		.priority = DEFAULT_PRIORITY,
	};
	if (app->options.listen &&
	    read_listen(app->options.listen, &arguments->listen, &app->error) < 0)
		return -EINVAL;
	if (app->count - 1 > SACN_MAX_MAPPINGS)
		return refuse(&app->error, "there are more than %d targets; join some with +",
			      SACN_MAX_MAPPINGS);
	for (size_t i = 1; i < app->count; i++)
		if (read_mapping(app->words[i], &arguments->mappings[arguments->mapping_count++],
				 &app->error) < 0)
			return -EINVAL;
	return read_keys(app, arguments);
}
