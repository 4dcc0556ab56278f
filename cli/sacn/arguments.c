/* The words of `ledctl sacn`. */
#include <arpa/inet.h>
#include <string.h>

#include "cli/sacn/feed.h"
#include "scene/params.h"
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

/* TARGET=UNIVERSE[:SLOT] */
static int add_route(struct sacn_feed *feed, char *word, struct error *error)
{
	struct sacn_receiver *receiver = feed->receiver;
	uint32_t universe = 0;
	uint32_t slot = 1;
	char typed[64];

	words_tidy(word);
	words_join_targets(word);
	text_copy(typed, sizeof(typed), word);

	char *rest = key_value_split(word);

	/* A target that ends in one of these would run into the next word of a request. */
	if (!rest || !*word || strchr("+,-", word[strlen(word) - 1]))
		return refuse(error, "'%.60s' is not TARGET=UNIVERSE[:SLOT], such as ring=1",
			      typed);

	const char *number = strsep(&rest, ":");

	if (parse_range("universe", number, 1, SACN_LAST_UNIVERSE, &universe, error) < 0 ||
	    (rest && parse_range("slot", rest, 1, SACN_SLOTS, &slot, error) < 0))
		return refuse(error, "%.60s: %s", word, error->text);
	if (!sacn_receiver_find(receiver, (uint16_t)universe))
		receiver->universes[receiver->universe_count++].number = (uint16_t)universe;
	feed->routes[feed->route_count++] = (struct sacn_route){
		word, sacn_receiver_find(receiver, (uint16_t)universe), slot, 0};
	return 0;
}

static int read_keys(struct app *app, struct sacn_feed *feed)
{
	static const char *const sync_choices[] = {"ignore", NULL};
	const char *priority = app_key(app, "priority");
	const char *timeout = app_key(app, "timeout");
	const char *sync = app_key(app, "sync");

	feed->priority = DEFAULT_PRIORITY;
	if (priority && parse_range("priority", priority, 0, 255, &feed->priority, &app->error) < 0)
		return -EINVAL;
	if (timeout && parse_time("timeout", timeout, &feed->receiver->timeout, &app->error) < 0)
		return -EINVAL;
	feed->receiver->ignores_sync = sync != NULL;
	return sync ? parse_choice("sync", sync, sync_choices, &app->error) : 0;
}

int sacn_arguments_read(struct app *app, struct sockaddr_in *address, struct sacn_feed *feed)
{
	*address = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(SACN_PORT)};
	if (app->options.listen && read_listen(app->options.listen, address, &app->error) < 0)
		return -EINVAL;
	if (app->count - 1 > SACN_MAX_ROUTES)
		return refuse(&app->error, "there are more than %d targets; join some with +",
			      SACN_MAX_ROUTES);
	for (size_t i = 1; i < app->count; i++)
		if (add_route(feed, app->words[i], &app->error) < 0)
			return -EINVAL;
	return read_keys(app, feed);
}
