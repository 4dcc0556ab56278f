#include "daemon/mqtt/broker.h"

#include <mosquitto.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

#include "daemon/common/retry.h"
#include "util/log.h"

#define KEEP_ALIVE_S 45
/* A ping may go out this much too late, and the broker waits for half a keep-alive more. */
#define PING_CHECK_INTERVAL (KEEP_ALIVE_S * SECOND / 3)
#define CONNECT_PATIENCE_S 3
#define LOGIN_PATIENCE (5 * SECOND)
#define SUBSCRIPTION_REFUSED 0x80

struct broker {
	struct broker_setup setup;
	sd_event *loop;
	struct mosquitto *session; /* NULL between attempts */
	bool is_connected;
	sd_event_source *socket;
	sd_event_source *timer; /* for the next attempt, the end of the login, or the next ping */
	struct retry retry;
	bool has_failed;
	struct error cause; /* of the failure, or empty */
};

/* The first cause is the most telling, so later ones are left out. */
static void note_cause(struct broker *broker, const char *cause)
{
	if (!broker->cause.text[0])
		error_set(&broker->cause, "%s", cause);
}

static void note_failure(struct broker *broker, const char *cause)
{
	note_cause(broker, cause);
	broker->has_failed = true;
}

/* Takes what a function of libmosquitto has returned, and returns whether that is success. */
static bool check(struct broker *broker, int result)
{
	if (result == MOSQ_ERR_ERRNO)
		note_failure(broker, strerror(errno == EINTR ? ETIMEDOUT : errno));
	else if (result != MOSQ_ERR_SUCCESS)
		note_failure(broker, mosquitto_strerror(result));
	return result == MOSQ_ERR_SUCCESS;
}

/* Sends no DISCONNECT, since the broker would then discard the will. */
static void close_session(struct broker *broker)
{
	broker->socket = sd_event_source_disable_unref(broker->socket);
	mosquitto_destroy(broker->session);
	broker->session = NULL;
	broker->is_connected = broker->has_failed = false;
	broker->cause.text[0] = '\0';
}

/* These are what each side makes of the other's first bytes if only one of them speaks TLS. */
static bool may_differ_on_tls(const struct broker *broker)
{
	static const char *const signs[] = {"unexpected eof", "wrong version", "was lost",
					    "reset by peer"};

	for (size_t i = 0; !broker->is_connected && i < ARRAY_SIZE(signs); i++)
		if (strstr(broker->cause.text, signs[i]))
			return true;
	return false;
}

static void end_if_failed(struct broker *broker)
{
	const struct mqtt_settings *settings = broker->setup.settings;
	struct error message;

	if (!broker->has_failed)
		return;
	error_set(&message, "%s the broker at %s, port %u: %s%s",
		  broker->is_connected ? "lost" : "cannot connect to", settings->host,
		  (unsigned)settings->port, broker->cause.text,
		  may_differ_on_tls(broker) ? " (do port and tls in [mqtt] suit the broker?)" : "");
	close_session(broker);
	timer_start(broker->timer, retry_fail(&broker->retry, message.text, SECOND, 4 * SECOND));
}

/* Only the library's log tells why TLS has failed. */
static void on_log(struct mosquitto *session, void *context, int level, const char *text)
{
	(void)session;
	if (level == MOSQ_LOG_ERR)
		note_cause(context, text);
}

static void on_connect(struct mosquitto *session, void *context, int refusal)
{
	struct broker *broker = context;

	(void)session;
	if (refusal) {
		note_failure(broker, mosquitto_connack_string(refusal));
		return;
	}
	log_line(LOG_INFO, "connected to the broker at %s, port %u", broker->setup.settings->host,
		 (unsigned)broker->setup.settings->port);
	broker->is_connected = true;
	broker->retry = (struct retry){0};
	timer_start(broker->timer, PING_CHECK_INTERVAL);
	broker->setup.on_connect(broker->setup.context);
}

static void on_subscribe(struct mosquitto *session, void *context, int id, int count,
			 const int *granted)
{
	(void)session;
	(void)context;
	(void)id;
	if (count > 0 && granted[0] == SUBSCRIPTION_REFUSED)
		log_line(LOG_WARNING,
			 "the broker has refused a subscription; ledd-mqtt(8) lists the topics "
			 "that its user needs");
}

static void on_message(struct mosquitto *session, void *context,
		       const struct mosquitto_message *received)
{
	const struct broker *broker = context;
	const struct broker_message message = {
		.topic = received->topic,
		.payload = received->payload ? received->payload : "",
		.length = (size_t)received->payloadlen,
		.is_retained = received->retain,
	};

	(void)session;
	broker->setup.on_message(broker->setup.context, &message);
}

static int on_socket(sd_event_source *source, int fd, uint32_t events, void *context)
{
	struct broker *broker = context;

	(void)source;
	(void)fd;
	if (events != EPOLLOUT)
		check(broker, mosquitto_loop_read(broker->session, 1));
	if (!broker->has_failed && mosquitto_want_write(broker->session))
		check(broker, mosquitto_loop_write(broker->session, 1));
	end_if_failed(broker);
	return 0;
}

/* libmosquitto checks the certificate and the name in it, unless it is told not to. */
static int use_tls(struct mosquitto *session, const char *ca_file)
{
	return ca_file ? mosquitto_tls_set(session, ca_file, NULL, NULL, NULL, NULL)
		       : mosquitto_int_option(session, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
}

static bool configure(struct broker *broker)
{
	const struct broker_setup *setup = &broker->setup;
	struct mosquitto *session = broker->session;

	mosquitto_log_callback_set(session, on_log);
	mosquitto_connect_callback_set(session, on_connect);
	mosquitto_subscribe_callback_set(session, on_subscribe);
	mosquitto_message_callback_set(session, on_message);
	return check(broker, mosquitto_will_set(session, setup->will_topic,
						(int)strlen(setup->will_payload),
						setup->will_payload, 1, true)) &&
	       check(broker,
		     mosquitto_username_pw_set(session, setup->settings->user, setup->password)) &&
	       (!setup->settings->uses_tls ||
		check(broker, use_tls(session, setup->settings->ca_file)));
}

static void interrupt(int signal)
{
	(void)signal;
}

/*
 * The library's call that does not block tries only the first of a name's addresses. This one tries
 * them all, and the alarm makes it give up on each that is silent.
 */
static bool connect_socket(struct broker *broker)
{
	const struct mqtt_settings *settings = broker->setup.settings;
	const struct itimerval patience = {{CONNECT_PATIENCE_S, 0}, {CONNECT_PATIENCE_S, 0}};

	sigaction(SIGALRM, &(struct sigaction){.sa_handler = interrupt}, NULL);
	setitimer(ITIMER_REAL, &patience, NULL);

	const bool is_done = check(broker, mosquitto_connect(broker->session, settings->host,
							     (int)settings->port, KEEP_ALIVE_S));

	setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
	return is_done;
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

static void open_session(struct broker *broker)
{
	broker->session = mosquitto_new(broker->setup.client_id, true, broker);
	if (!broker->session) {
		note_failure(broker, strerror(errno));
		return;
	}
	if (!configure(broker) || !connect_socket(broker))
		return;

	const int fd = mosquitto_socket(broker->session);
	const int result =
		sd_event_add_io(broker->loop, &broker->socket, fd, EPOLLIN, on_socket, broker);

	if (result < 0)
		note_failure(broker, strerror(-result));
	tune_socket(fd);
	timer_start(broker->timer, LOGIN_PATIENCE);
}

static int on_timer(sd_event_source *source, uint64_t time, void *context)
{
	struct broker *broker = context;

	(void)time;
	if (!broker->session)
		open_session(broker);
	else if (!broker->is_connected)
		note_failure(broker, "it does not answer the login");
	else if (check(broker, mosquitto_loop_misc(broker->session)))
		timer_start(source, PING_CHECK_INTERVAL);
	/* The library closes the socket when a ping has had no answer. */
	if (broker->session && mosquitto_socket(broker->session) < 0)
		note_failure(broker, "it does not answer");
	end_if_failed(broker);
	return 0;
}

struct broker *broker_new(sd_event *loop, const struct broker_setup *setup)
{
	struct broker *broker = calloc(1, sizeof(*broker));

	if (!broker)
		return NULL;
	broker->setup = *setup;
	broker->loop = loop;
	mosquitto_lib_init();
	if (timer_add(loop, &broker->timer, on_timer, broker) < 0) {
		broker_free(broker);
		return NULL;
	}
	return broker;
}

void broker_free(struct broker *broker)
{
	if (!broker)
		return;
	close_session(broker);
	sd_event_source_disable_unref(broker->timer);
	mosquitto_lib_cleanup();
	free(broker);
}

bool broker_is_ready(const struct broker *broker)
{
	return broker->is_connected && !broker->has_failed &&
	       !mosquitto_want_write(broker->session);
}

void broker_subscribe(struct broker *broker, const char *filter)
{
	check(broker, mosquitto_subscribe(broker->session, NULL, filter, 0));
}

void broker_retain(struct broker *broker, const char *topic, const char *payload)
{
	/* Each new connection publishes everything again, so nothing needs an acknowledgement. */
	check(broker, mosquitto_publish(broker->session, NULL, topic, (int)strlen(payload), payload,
					0, true));
}

void broker_prepare(struct broker *broker, bool takes_messages)
{
	end_if_failed(broker);
	/* During a TLS handshake the library may want to write, and yet wait for the broker. */
	if (broker->is_connected)
		sd_event_source_set_io_events(
			broker->socket,
			(takes_messages ? EPOLLIN : 0U) |
				(mosquitto_want_write(broker->session) ? EPOLLOUT : 0U));
}
