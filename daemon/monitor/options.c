#include "daemon/monitor/options.h"

#include "util/log.h"

struct config *options_load_config(const char *path)
{
	/* No chip is used. Simulating them also gives the ring that `ledd --sim` makes up. */
	const struct config_source source = {.path = path, .simulate = true};
	struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);
	struct error line;

	for (size_t i = 0; i < diagnostics.listed; i++) {
		diagnostic_format(&diagnostics.list[i], &line);
		log_line(LOG_ERR, "%s", line.text);
	}
	diagnostics_free(&diagnostics);
	return config;
}
