#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <systemd/sd-id128.h>
#include <unistd.h>

#include "config/files.h"
#include "daemon/common/options.h"
#include "daemon/mqtt/bridge.h"
#include "daemon/mqtt/password.h"
#include "util/hash.h"
#include "util/log.h"
#include "util/text.h"

/* Keeps the machine's own ID, which is confidential, off the network. */
#define APPLICATION_ID SD_ID128_MAKE(6c, 1e, d0, 4b, 93, 27, 4f, 58, a1, 0c, 7e, 35, b2, 88, d9, 16)

#define MAX_MEMORY (64 << 20)

static const char help[] =
	"Shows ledd's lights in Home Assistant, through the MQTT broker that the section\n"
	"[mqtt] names. Stays in the foreground, and reaches ledd through its socket.\n"
	"\n"
	"Options:\n";

/*
 * The ID outlasts a new name, and differs between two machines of one name. The configuration's
 * path tells two ledds on one machine apart.
 */
static void write_node_id(struct node *node, const char *config_path)
{
	const uint32_t instance = hash_bytes(HASH_START, config_path, strlen(config_path));
	char digits[SD_ID128_STRING_MAX];
	sd_id128_t machine;

	if (sd_id128_get_machine_app_specific(APPLICATION_ID, &machine) >= 0) {
		sd_id128_to_string(machine, digits);
	} else {
		log_line(LOG_NOTICE,
			 "there is no /etc/machine-id, so a new name makes new entities");
		snprintf(digits, sizeof(digits), "%08x",
			 (unsigned)hash_bytes(HASH_START, node->name, strlen(node->name)));
	}
	snprintf(node->id, sizeof(node->id), "ledd-%.8s%08x", digits, (unsigned)instance);
}

/*
 * libmosquitto takes a message of any size, up to 256 MB, and only MQTT 5 lets us ask the broker to
 * send none. With this limit, such a message just ends the connection.
 */
static void limit_memory(void)
{
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
	setrlimit(RLIMIT_DATA, &(struct rlimit){MAX_MEMORY, MAX_MEMORY});
#endif
}

static int run_bridge(const struct mqtt_settings *settings, const char *config_path,
		      const char *socket_path, struct error *error)
{
	char host_name[HOST_NAME_MAX + 1] = "";
	struct node node = {.name = settings->name ? settings->name : host_name,
			    .prefix = settings->discovery_prefix};
	CLEANUP(text_free) char *password = NULL;

	if (!settings->host)
		return refuse(error, "%s has no [mqtt] section; see ledd-mqtt(8)", config_path);
	if (settings->ca_file && access(settings->ca_file, R_OK) < 0)
		return refuse(error, "ca-file: cannot read %s: %s", settings->ca_file,
			      strerror(errno));
	if (password_read(settings, &password, error) < 0)
		return -EINVAL;
	gethostname(host_name, sizeof(host_name) - 1);
	text_sanitize(host_name);
	write_node_id(&node, config_path);
	log_line(LOG_INFO, "the node is %s", node.id);
	limit_memory();
	return bridge_run(&node, settings, password, socket_path, error);
}

/* The lights and scenes come from ledd, so [mqtt] is the only section that is interpreted. */
static int run(const struct options *options, struct error *error)
{
	CLEANUP(text_free)
	char *full_path = config_full_path(options->config ? options->config : DEFAULT_CONFIG);
	CLEANUP(sections_free) struct sections sections = {0};
	struct mqtt_settings settings;

	if (!full_path)
		return out_of_memory(error);
	config_read_files(&sections, options->config);
	mqtt_settings_read(&sections, &settings);
	options_log_diagnostics(LOG_ERR, &sections.faults);
	return sections.faults.count ? -EINVAL
				     : run_bridge(&settings, full_path, options->socket, error);
}

int main(int argc, char **argv)
{
	static const struct program program = {.name = "ledd-mqtt", .help = help, .serve = run};

	return options_run(&program, argc, argv);
}
