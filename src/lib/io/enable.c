#include "lib/io/enable.h"

#include <string.h>
#include <unistd.h>

#include "lib/bus/gpio.h"

#define QUIET_BEFORE_EDGE_US 10

static int drive(const struct enable_line *line, struct connection *connection, bool high)
{
	const struct place *place = connection->place;
	struct error *error = connection->error;

	if (!place_is_simulated(place))
		return place_label_error(place, gpio_drive(line->fd, high, error), error);
	simbus_inject(&connection->bus, CHIPCTL_SIM_ENABLE, high);
	return 0;
}

void enable_release(struct enable_line *line)
{
	if (line->fd >= 0)
		close(line->fd);
	line->fd = -1;
	line->raised[0] = '\0';
}

int enable_raise(struct enable_line *line, struct connection *connection,
		 const char name[GPIO_NAME_SIZE])
{
	const struct place *place = connection->place;
	struct store *store = connection->store;
	/* A simulated pin is low only if we have put it so. */
	bool was_high = !store->saved.powered_down;
	const uint16_t standby = 0;
	int result = 0;

	if (strcmp(name, line->raised) == 0)
		return 0;
	enable_release(line);
	if (name[0] && !place_is_simulated(place))
		result = gpio_request(name, &line->fd, &was_high, connection->error);
	if (result < 0 || !name[0])
		return place_label_error(place, result, connection->error);

	/* Such a chip would come up with whatever light and current it last had. */
	if (!was_high && place->chip->answers_while_disabled &&
	    connection_check_id(connection) == 0) {
		connection_write(connection, place->chip->enable_register, &standby, 1);
		bus_wait(&connection->bus, QUIET_BEFORE_EDGE_US);
	}
	result = drive(line, connection, true);
	if (result < 0)
		return result;
	if (!was_high || place_is_simulated(place)) {
		bus_wait(&connection->bus, MAX_SETTLE_US);
		connection_forget(connection);
	}
	memcpy(line->raised, name, sizeof(line->raised));
	store->changed |= store->saved.powered_down;
	store->saved.powered_down = false;
	return 0;
}

int enable_lower(struct enable_line *line, struct connection *connection)
{
	const int result = drive(line, connection, false);

	if (result < 0)
		return result;
	line->raised[0] = '\0';
	connection->store->saved.powered_down = connection->store->changed = true;
	connection_forget(connection);
	return 0;
}
