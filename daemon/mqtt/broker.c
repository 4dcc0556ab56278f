#include "daemon/mqtt/broker.h"

#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <string.h>

#include "daemon/common/loop.h"
#include "util/document.h"
#include "util/log.h"
#include "util/thread.h"

#define KEEP_ALIVE_S 45
/* A ping may go out this much too late, and the broker waits for half a keep-alive more. */
#define PING_CHECK_INTERVAL (KEEP_ALIVE_S * SECOND / 3)
#define ANSWER_PATIENCE (5 * SECOND)
#define DIAL_CHECK_INTERVAL (50 * MILLISECOND)
/* Each of the host's addresses gets 3 s. */
#define DIAL_CHECKS_PER_ADDRESS 60
/* A connection that ends sooner counts as an attempt that has failed. */
#define STEADY_AFTER (10 * SECOND)
#define FIRST_PAUSE SECOND
/* A broker that is away will come back, whereas one that turns us away waits for a person. */
#define LONGEST_PAUSE_IF_AWAY (4 * SECOND)
#define LONGEST_PAUSE (30 * SECOND)
/* The broker keeps larger messages from us. Our own announcements have to fit. */
#define MAX_PACKET_BYTES (256 * 1024)
#define FIRST_FAILURE_CODE 0x80

#define CLOSED "it has closed the connection"
#define SILENT "it does not answer"

enum stage {
	STAGE_PAUSING,
	STAGE_DIALING, /* the session and the cause belong to the thread that dials */
	STAGE_LOGGING_IN,
	STAGE_CONNECTED,
};

struct broker {
	struct broker_setup setup;
	enum stage stage;
	int protocol;
	struct mosquitto *session; /* NULL while pausing */
	pthread_t dialer;
	unsigned dial_checks;
	sd_event_source *socket; /* NULL until the host has been reached */
	struct pump timer;	 /* for whatever the stage waits for */
	json_t *unconfirmed;	 /* the topics that were published last, oldest first */

	struct error cause; /* of the session's failure; empty while it works */
	struct retry retry;
	uint64_t connected_at;
	unsigned drops; /* connections in a row that the broker has ended early */

	struct retry denial;
	struct pump denial_timer; /* due while a topic is denied */
};

static bool has_failed(const struct broker *broker)
{
	return broker->cause.text[0] != '\0';
}

/* The first cause is the most telling, so later ones are left out. */
static void note_failure(struct broker *broker, const char *cause)
{
	if (!has_failed(broker))
		error_set(&broker->cause, "%s", cause);
}

/* The library's own words for these are "Unknown error" and the like. */
static const char *explain(int result)
{
	switch (result) {
	case MOSQ_ERR_ERRNO:
		if (errno == EPIPE || errno == ECONNRESET)
			return CLOSED;
		return strerror(errno == EINTR ? ETIMEDOUT : errno);
	case MOSQ_ERR_EAI:
		return gai_strerror(errno);
	case MOSQ_ERR_CONN_LOST:
	case MOSQ_ERR_NO_CONN:
		return CLOSED;
	case MOSQ_ERR_KEEPALIVE:
		return SILENT;
	case MOSQ_ERR_NOMEM:
		return "it sends more than there is memory for; is a huge message retained?";
	default:
		return result >= FIRST_FAILURE_CODE ? mosquitto_reason_string(result)
						    : mosquitto_strerror(result);
	}
}

/* Takes what a function of libmosquitto has returned. */
static void check(struct broker *broker, int result)
{
	if (result != MOSQ_ERR_SUCCESS)
		note_failure(broker, explain(result));
}

static const char *hint_for(const struct broker *broker)
{
	/* What each side makes of the other's first bytes if only one of them speaks TLS. */
	static const char *const tls_signs[] = {"unexpected eof", "wrong version", "protocol error",
						CLOSED};

	if (broker->drops > 1 && strcmp(broker->cause.text, CLOSED) == 0)
		return " after each login; has another machine the same /etc/machine-id?";
	for (size_t i = 0; i < ARRAY_SIZE(tls_signs); i++)
		if (broker->stage != STAGE_CONNECTED &&
		    strcasestr(broker->cause.text, tls_signs[i]))
			return "; do port and tls in [mqtt] suit the broker?";
	return "";
}

static void end_if_failed(struct broker *broker)
{
	if (broker->stage == STAGE_DIALING || !has_failed(broker))
		return;

	const struct mqtt_settings *settings = broker->setup.settings;
	const bool was_connected = broker->stage == STAGE_CONNECTED;
	const bool was_steady = was_connected && clock_now() >= broker->connected_at + STEADY_AFTER;
	const uint64_t longest = broker->socket ? LONGEST_PAUSE : LONGEST_PAUSE_IF_AWAY;
	struct error message;

	if (was_steady)
		broker->retry = (struct retry){0};
	broker->drops = was_connected && !was_steady ? broker->drops + 1 : 0;
	error_set(&message, "%s the broker at %s, port %u: %s%s",
		  was_connected ? "lost" : "cannot connect to", settings->host,
		  (unsigned)settings->port, broker->cause.text, hint_for(broker));
	pump_retry(&broker->timer, &broker->retry, message.text, FIRST_PAUSE, longest);

	/* No DISCONNECT is sent, since the broker would then discard the will. */
	broker->socket = sd_event_source_disable_unref(broker->socket);
	mosquitto_destroy(broker->session);
	broker->session = NULL;
	broker->stage = STAGE_PAUSING;
	broker->cause.text[0] = '\0';
	json_array_clear(broker->unconfirmed);
}

/* Only the library's log tells why TLS has failed. */
static void on_log(struct mosquitto *session, void *context, int level, const char *text)
{
	(void)session;
	if (level == MOSQ_LOG_ERR)
		note_failure(context, text);
}

static void log_connection(const struct broker *broker)
{
	log_line(LOG_INFO, "connected to the broker at %s, port %u", broker->setup.settings->host,
		 (unsigned)broker->setup.settings->port);
}

static void await_broker(struct broker *broker)
{
	const bool is_owed =
		broker->stage == STAGE_LOGGING_IN || json_array_size(broker->unconfirmed);

	pump_set_due(&broker->timer,
		     clock_now() + (is_owed ? ANSWER_PATIENCE : PING_CHECK_INTERVAL));
}

static void fall_back(struct broker *broker)
{
	broker->protocol = MQTT_PROTOCOL_V311;
	note_failure(broker, "it lacks MQTT 5, so 3.1.1 is next");
}

static void on_connect(struct mosquitto *session, void *context, int refusal)
{
	struct broker *broker = context;

	(void)session;
	if (refusal == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION)
		fall_back(broker);
	else if (refusal >= FIRST_FAILURE_CODE)
		note_failure(broker, mosquitto_reason_string(refusal));
	else if (refusal)
		note_failure(broker, mosquitto_connack_string(refusal));
	if (refusal)
		return;
	/* After a drop, a connection is news only once it has lasted. */
	if (!broker->drops)
		log_connection(broker);
	broker->stage = STAGE_CONNECTED;
	broker->connected_at = clock_now();
	await_broker(broker);
	broker->setup.on_start(broker->setup.context);
}

/* With MQTT 5 the broker may say why it hangs up. */
static void on_disconnect(struct mosquitto *session, void *context, int reason)
{
	(void)session;
	if (reason >= FIRST_FAILURE_CODE)
		note_failure(context, mosquitto_reason_string(reason));
}

/* The connection stays, since the other topics may be all that the user wants. */
static void note_denial(struct broker *broker, const char *what, int reason)
{
	struct error message;

	if (broker->denial_timer.due != NEVER || reason < FIRST_FAILURE_CODE)
		return;
	error_set(&message, "the broker refuses %s: %s; ledd-mqtt(8) lists the topics to allow",
		  what, mosquitto_reason_string(reason));
	pump_retry(&broker->denial_timer, &broker->denial, message.text, FIRST_PAUSE,
		   LONGEST_PAUSE);
}

static void on_denial_timer(void *context)
{
	const struct broker *broker = context;

	if (broker->stage == STAGE_CONNECTED)
		broker->setup.on_start(broker->setup.context);
}

static void on_subscribe(struct mosquitto *session, void *context, int id, int count,
			 const int *granted)
{
	(void)session;
	(void)id;
	if (count > 0)
		note_denial(context, "a subscription", granted[0]);
}

static void on_publish(struct mosquitto *session, void *context, int id, int reason,
		       const mosquitto_property *properties)
{
	struct broker *broker = context;
	const char *topic = json_string_value(json_array_get(broker->unconfirmed, 0));

	(void)session;
	(void)id;
	(void)properties;
	note_denial(broker, topic ? topic : "a message", reason);
	json_array_remove(broker->unconfirmed, 0);
	await_broker(broker);
}

static void on_message(struct mosquitto *session, void *context,
		       const struct mosquitto_message *message)
{
	struct broker *broker = context;

	(void)session;
	/* A confirmation may be queued behind many of these. */
	if (json_array_size(broker->unconfirmed))
		await_broker(broker);
	broker->setup.on_message(broker->setup.context, message);
}

static int on_socket(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct broker *broker = context;

	(void)source;
	(void)fd;

	const int result = events == EPOLLOUT ? 0 : mosquitto_loop_read(broker->session, 1);

	/* That is what later versions of the library make of an older broker's refusal. */
	if (result == MOSQ_ERR_MALFORMED_PACKET && broker->stage == STAGE_LOGGING_IN)
		fall_back(broker);
	check(broker, result);
	if (!has_failed(broker) && mosquitto_want_write(broker->session))
		check(broker, mosquitto_loop_write(broker->session, 1));
	if (mosquitto_socket(broker->session) < 0)
		note_failure(broker, CLOSED);
	end_if_failed(broker);
	return 0;
}

/*
 * Runs in a thread. The library's call that does not block still looks the name up, and tries only
 * the first of its addresses. This one tries them all, and a signal moves it on from a silent one.
 */
static void *dial(void *context)
{
	struct broker *broker = context;
	const struct mqtt_settings *settings = broker->setup.settings;
	mosquitto_property *properties = NULL;

	if (broker->protocol == MQTT_PROTOCOL_V5)
		mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
					     MAX_PACKET_BYTES);
	check(broker,
	      mosquitto_connect_bind_v5(broker->session, settings->host, (int)settings->port,
					KEEP_ALIVE_S, NULL, properties));
	mosquitto_property_free_all(&properties);
	return NULL;
}

static void open_session(struct broker *broker)
{
	const struct broker_setup *setup = &broker->setup;
	const struct topic will = topic_of(setup->node, TOPIC_BRIDGE_AVAILABILITY, NULL);
	const char *ca_file = setup->settings->ca_file;
	struct mosquitto *session = mosquitto_new(setup->node->id, true, broker);

	if (!session) {
		note_failure(broker, strerror(errno));
		return;
	}
	broker->session = session;
	mosquitto_log_callback_set(session, on_log);
	mosquitto_connect_callback_set(session, on_connect);
	mosquitto_disconnect_callback_set(session, on_disconnect);
	mosquitto_publish_v5_callback_set(session, on_publish);
	mosquitto_subscribe_callback_set(session, on_subscribe);
	mosquitto_message_callback_set(session, on_message);
	mosquitto_int_option(session, MOSQ_OPT_PROTOCOL_VERSION, broker->protocol);
	check(broker, mosquitto_will_set(session, will.text, strlen(PAYLOAD_OFFLINE),
					 PAYLOAD_OFFLINE, 1, true));
	check(broker, mosquitto_username_pw_set(session, setup->settings->user, setup->password));
	/* libmosquitto checks the certificate and the name in it, unless it is told not to. */
	if (setup->settings->uses_tls && ca_file)
		check(broker, mosquitto_tls_set(session, ca_file, NULL, NULL, NULL, NULL));
	else if (setup->settings->uses_tls)
		check(broker, mosquitto_int_option(session, MOSQ_OPT_TLS_USE_OS_CERTS, 1));
	if (has_failed(broker))
		return;
	if (!thread_start(&broker->dialer, dial, broker)) {
		note_failure(broker, strerror(ENOMEM));
		return;
	}
	broker->stage = STAGE_DIALING;
	broker->dial_checks = 0;
	pump_set_due(&broker->timer, clock_now() + DIAL_CHECK_INTERVAL);
}

/* A broker that loses power closes nothing. The kernel's probes find that out without waking us. */
static void tune_socket(int fd)
{
	static const struct {
		int level;
		int name;
		int value;
	} options[] = {
		{SOL_SOCKET, SO_KEEPALIVE, 1},	 {IPPROTO_TCP, TCP_KEEPIDLE, 5},
		{IPPROTO_TCP, TCP_KEEPINTVL, 2}, {IPPROTO_TCP, TCP_USER_TIMEOUT, 12000},
		{IPPROTO_TCP, TCP_NODELAY, 1},
	};

	for (size_t i = 0; i < ARRAY_SIZE(options); i++)
		setsockopt(fd, options[i].level, options[i].name, &options[i].value, sizeof(int));
}

static void check_dialer(struct broker *broker)
{
	if (!thread_join_by(broker->dialer, 0)) {
		if (++broker->dial_checks % DIAL_CHECKS_PER_ADDRESS == 0)
			pthread_kill(broker->dialer, SIGALRM);
		pump_set_due(&broker->timer, clock_now() + DIAL_CHECK_INTERVAL);
		return;
	}
	broker->stage = STAGE_LOGGING_IN;
	if (has_failed(broker))
		return;

	const int fd = mosquitto_socket(broker->session);
	const int result =
		sd_event_add_io(SD_EVENT_DEFAULT, &broker->socket, fd, EPOLLIN, on_socket, broker);

	if (result < 0)
		note_failure(broker, strerror(-result));
	tune_socket(fd);
	await_broker(broker);
}

static void keep_alive(struct broker *broker)
{
	check(broker, mosquitto_loop_misc(broker->session));
	/* The library closes the socket when a ping has had no answer. */
	if (has_failed(broker) || mosquitto_socket(broker->session) < 0) {
		note_failure(broker, SILENT);
		return;
	}
	if (broker->drops)
		log_connection(broker);
	broker->drops = 0;
	await_broker(broker);
}

static void on_timer(void *context)
{
	struct broker *broker = context;

	if (broker->stage == STAGE_PAUSING)
		open_session(broker);
	else if (broker->stage == STAGE_DIALING)
		check_dialer(broker);
	else if (broker->stage == STAGE_LOGGING_IN)
		note_failure(broker, SILENT " the login");
	else if (json_array_size(broker->unconfirmed))
		note_failure(broker, SILENT);
	else
		keep_alive(broker);
	end_if_failed(broker);
}

/* Makes the dialer's connect() fail with EINTR. */
static void interrupt(int signal)
{
	(void)signal;
}

struct broker *broker_start(const struct broker_setup *setup)
{
	static struct broker broker = {.protocol = MQTT_PROTOCOL_V5};

	broker.setup = *setup;
	broker.unconfirmed = json_array();
	mosquitto_lib_init();
	sigaction(SIGALRM, &(struct sigaction){.sa_handler = interrupt}, NULL);
	pump_init(&broker.timer, on_timer, &broker);
	pump_init(&broker.denial_timer, on_denial_timer, &broker);
	pump_set_due(&broker.timer, clock_now());
	return &broker;
}

bool broker_is_ready(const struct broker *broker)
{
	return broker->stage == STAGE_CONNECTED && !has_failed(broker) &&
	       json_array_size(broker->unconfirmed) == 0;
}

void broker_subscribe(struct broker *broker, const char *filter)
{
	check(broker, mosquitto_subscribe(broker->session, NULL, filter, 0));
}

void broker_retain(struct broker *broker, const char *topic, const char *payload)
{
	/* Only the confirmation of QoS 1 tells of a denied topic, or soon of a frozen broker. */
	check(broker, mosquitto_publish(broker->session, NULL, topic, (int)strlen(payload), payload,
					1, true));
	if (json_array_append_new(broker->unconfirmed, json_string(topic)) < 0)
		note_failure(broker, strerror(ENOMEM));
	await_broker(broker);
}

void broker_prepare(struct broker *broker)
{
	/* During a TLS handshake the library may want to write, and yet wait for the broker. */
	if (broker->stage != STAGE_CONNECTED)
		return;
	sd_event_source_set_io_events(
		broker->socket, EPOLLIN | (mosquitto_want_write(broker->session) ? EPOLLOUT : 0U));
	end_if_failed(broker);
}
