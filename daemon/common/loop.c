#include "daemon/common/loop.h"

#include <signal.h>

#include "util/error.h"

int loop_new(sd_event **loop, sd_event_signal_handler_t on_hang_up, void *context)
{
	static const int blocked[] = {SIGTERM, SIGINT, SIGHUP, SIGPIPE};
	sigset_t signals;

	sigemptyset(&signals);
	for (size_t i = 0; i < ARRAY_SIZE(blocked); i++)
		sigaddset(&signals, blocked[i]);
	sigprocmask(SIG_BLOCK, &signals, NULL);

	int result = sd_event_new(loop);

	/* Without a handler, a signal ends the loop. */
	if (result >= 0)
		result = sd_event_add_signal(*loop, NULL, SIGTERM, NULL, NULL);
	if (result >= 0)
		result = sd_event_add_signal(*loop, NULL, SIGINT, NULL, NULL);
	return result < 0 ? result : sd_event_add_signal(*loop, NULL, SIGHUP, on_hang_up, context);
}
