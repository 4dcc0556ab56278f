#include "lib/io/enable.h"

#include <string.h>

#include "lib/state/line_users.h"

#define QUIET_BEFORE_EDGE_US 10
#define PULSE_US 10000
/* A pulse puts the light out, which one bad transfer must not do. */
#define CHECKS_BEFORE_PULSE 3

static int drive(const struct enable_line *line, struct connection *connection, bool high)
{
	const struct place *place = connection->place;
	struct error *error = connection->error;

	if (!place_is_simulated(place))
		return place_label_error(place, gpio_drive(&line->gpio, high, error), error);
	sim_inject(sim_file_lock(&connection->bus.sim), connection->bus.address, SIM_ENABLE_PIN,
		   high, clock_now());
	sim_file_unlock(&connection->bus.sim);
	return 0;
}

void enable_release(struct enable_line *line)
{
	gpio_close(&line->gpio);
	line->raised[0] = '\0';
}

static void note_need(const struct enable_line *line, const struct connection *connection,
		      bool needs)
{
	if (line->gpio.id[0])
		line_users_set(connection->store->folder_fd, connection->place,
			       needs ? line->gpio.id : NULL);
}

void enable_end_need(const struct connection *connection)
{
	/* A simulated chip has no link, and a real one at its place may. */
	if (!place_is_simulated(connection->place))
		line_users_set(connection->store->folder_fd, connection->place, NULL);
}

static int raise_line(struct enable_line *line, struct connection *connection, bool was_high)
{
	const struct place *place = connection->place;
	const uint16_t standby = 0;

	/* A chip that keeps its registers while disabled would come up with its last light. */
	if (!was_high && place->chip->answers_while_disabled &&
	    connection_check_id(connection) == 0) {
		connection_write(connection, place->chip->enable_register, &standby, 1);
		bus_wait(&connection->bus, QUIET_BEFORE_EDGE_US);
	}

	const int result = drive(line, connection, true);

	if (result < 0 || (was_high && !place_is_simulated(place)))
		return result;
	bus_wait(&connection->bus, MAX_SETTLE_US);
	connection_forget(connection);
	return 0;
}

static int take_and_raise(struct enable_line *line, struct connection *connection, const char *name)
{
	bool was_high = false;
	const int result = gpio_take(&line->gpio, name, &was_high, connection->error);

	if (result < 0)
		return place_label_error(connection->place, result, connection->error);
	return raise_line(line, connection, was_high);
}

int enable_raise(struct enable_line *line, struct connection *connection,
		 const char name[GPIO_NAME_SIZE])
{
	struct store *store = connection->store;

	/* The program that holds the line for us may have ended. */
	if (strcmp(name, line->raised) == 0)
		return line->gpio.id[0] && !line->gpio.request
			       ? take_and_raise(line, connection, name)
			       : 0;
	note_need(line, connection, false);
	enable_release(line);
	if (!name[0])
		return 0;

	/* A simulated pin is low only if we have put it so. */
	const int result = place_is_simulated(connection->place)
				   ? raise_line(line, connection, !store->saved.powered_down)
				   : take_and_raise(line, connection, name);

	if (result < 0)
		return result;
	connection->identified = false;
	memcpy(line->raised, name, sizeof(line->raised));
	store->changed |= store->saved.powered_down;
	store->saved.powered_down = false;
	return 0;
}

/* Returns whether the line may go low. If so, it is ours alone until gpio_share(). */
static bool reserve(const struct enable_line *line, const struct connection *connection,
		    char other[BUS_NAME_SIZE])
{
	other[0] = '\0';
	if (!line->gpio.id[0])
		return true;
	return !line_users_find_other(connection->store->folder_fd, connection->place,
				      line->gpio.id, other) &&
	       gpio_reserve(&line->gpio);
}

/* Returns whether the chip was restarted. */
static bool pulse(struct enable_line *line, struct connection *connection)
{
	char other[BUS_NAME_SIZE];

	if (!reserve(line, connection, other)) {
		if (other[0])
			error_append(
				connection->error,
				"; its enable line is not pulsed, since the chip at %s needs it",
				other);
		return false;
	}

	const bool lowered = drive(line, connection, false) == 0;

	bus_wait(&connection->bus, PULSE_US);

	const bool raised = raise_line(line, connection, false) == 0;

	gpio_share(&line->gpio);
	return lowered && raised;
}

int enable_check_id(struct enable_line *line, struct connection *connection)
{
	/* The pin restarts only a chip that it takes off the bus. */
	const bool can_restart =
		line->raised[0] && !connection->place->chip->answers_while_disabled;
	int result = connection_check_id(connection);

	for (int i = 1; can_restart && connection->silent && i < CHECKS_BEFORE_PULSE; i++) {
		bus_wait(&connection->bus, MAX_SETTLE_US);
		result = connection_check_id(connection);
	}
	if (can_restart && connection->silent && pulse(line, connection))
		result = connection_check_id(connection);
	if (result == 0 || bus_no_answer(result))
		note_need(line, connection, result == 0);
	return result;
}

int enable_require_unshared(const struct enable_line *line, struct connection *connection)
{
	if (line->gpio.id[0] && !gpio_reserve(&line->gpio))
		return fail(connection->error, EBUSY,
			    "%s: enable-gpio: another chip in use shares the line",
			    connection->place->label);
	gpio_share(&line->gpio);
	return 0;
}

int enable_lower(struct enable_line *line, struct connection *connection, char other[BUS_NAME_SIZE])
{
	note_need(line, connection, false);

	const int result = reserve(line, connection, other) ? drive(line, connection, false) : 0;

	gpio_share(&line->gpio);
	if (result < 0)
		return result;
	line->raised[0] = '\0';
	connection->store->saved.powered_down = connection->store->changed = true;
	connection_forget(connection);
	return 0;
}
