#include "cli/standalone/standalone.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "cli/standalone/offload.h"
#include "util/clock.h"

/* For a chip that only the budget makes us want. */
#define BYSTANDER_LOCK_WAIT_MS 1000

static struct chipctl_device *handle_of(const struct app *app, size_t index)
{
	return app->show->config->devices[index].handle;
}

static size_t device_count(const struct app *app)
{
	return app->show ? app->show->config->device_count : 0;
}

static int load_base(struct app *app, size_t index)
{
	struct chipctl_device *handle = handle_of(app, index);
	const size_t first = first_channel(index);

	for (unsigned i = 0; i < chipctl_channel_count(handle); i++) {
		const int result = chipctl_get_level(handle, i + 1, &app->show->base[first + i]);

		if (result < 0)
			return app_blame(app, handle, result);
		app->show->base_asked[first + i] = chipctl_asked(handle, i + 1);
	}
	return 0;
}

int local_prepare(struct app *app)
{
	app->show->one_shot = app->show->uses_engines = true;
	app->show->wall_offset = clock_wall_offset();
	app->runners = calloc(device_count(app) + 1, sizeof(*app->runners));
	if (!app->runners)
		return out_of_memory(&app->error);
	for (size_t i = 0; i < device_count(app); i++) {
		app->runners[i] = (struct device_runner){
			.handle = handle_of(app, i), .health_interval = NEVER, .due = NEVER};
		app->show->ports[i].idle = true;
		if (app->options.trace)
			chipctl_set_trace(handle_of(app, i), app_trace);
		if (chipctl_recall_suffices(handle_of(app, i)))
			load_base(app, i);
	}
	return 0;
}

static void pass_on_warning(struct chipctl_device *handle)
{
	const char *warning = chipctl_take_warning(handle);

	if (warning)
		fprintf(stderr, "ledctl: %s\n", warning);
}

int local_open(struct app *app, size_t index)
{
	struct chipctl_device *handle = handle_of(app, index);
	const int result = app_blame(app, handle, chipctl_open(handle));

	pass_on_warning(handle);
	return result;
}

/* Until local_keep(), nothing that is shown on it is remembered. */
static int take_device(struct app *app, size_t index)
{
	struct report *report = &app->runners[index].report;
	int result = local_open(app, index);

	if (result == 0)
		result = load_base(app, index);
	if (result < 0)
		return result;
	chipctl_set_transient(handle_of(app, index), true);
	report->draw = chipctl_remembered_draw(handle_of(app, index));
	output_confirm(app->show, index, report);
	app->show->ports[index].idle = false;
	return 0;
}

/* Under a budget, the other lit chips may have to give way. One that cannot be had keeps its share.
 */
static void take_bystander(struct app *app, size_t index)
{
	chipctl_set_lock_wait(handle_of(app, index), BYSTANDER_LOCK_WAIT_MS);
	if (take_device(app, index) == 0 && app->runners[index].report.draw == 0 &&
	    chipctl_draw(handle_of(app, index), &app->show->base[first_channel(index)],
			 CHIPCTL_UNDIMMED) == 0)
		app->show->ports[index].idle = true;
}

/* All are opened and identified before any is written to. */
static int take_devices(struct app *app, const bool *wanted)
{
	bool any = false;

	for (size_t i = 0; i < device_count(app); i++)
		any |= wanted[i] && app->show->ports[i].idle;
	for (size_t i = 0; any && i < device_count(app); i++) {
		if (!app->show->ports[i].idle)
			continue;
		if (!wanted[i] && app->show->config->budget_ua)
			take_bystander(app, i);

		const int result = wanted[i] ? take_device(app, i) : 0;

		if (result < 0)
			return result;
	}
	return any;
}

static int deliver_to_group(struct app *app, const size_t *members, size_t count, int result)
{
	struct device_runner *runners[MAX_DEVICES_PER_BUS] = {NULL};

	for (size_t i = 0; i < count; i++) {
		runners[i] = &app->runners[members[i]];
		runners[i]->picture = app->show->ports[members[i]].wanted;
	}
	runners_step(runners, count, clock_now());
	for (size_t i = 0; i < count; i++) {
		const struct report *report = &runners[i]->report;

		output_confirm(app->show, members[i], report);
		if (report->failing && result == 0)
			result = fail(&app->error, -report->result, "%s", report->error.text);
		pass_on_warning(runners[i]->handle);
	}
	return result;
}

static int deliver(struct app *app)
{
	size_t members[MAX_DEVICES];
	int result = 0;

	/* Under a budget, a rise is released only after the falls. */
	for (bool sent = true; sent;) {
		sent = false;
		for (size_t i = 0; i < device_count(app); i++) {
			const size_t count = output_release_group(app->show, i, members);

			result = deliver_to_group(app, members, count, result);
			sent |= count > 0;
		}
	}
	return result;
}

int local_advance(struct app *app)
{
	if (show_next_tick(app->show) <= clock_now()) {
		app->show->wall_offset = clock_wall_offset();
		show_tick(app->show, clock_now());

		/* A frame, or a scene that follows another, may reach a chip for the first time. */
		const int taken = take_devices(app, app->show->touched);

		if (taken < 0)
			return taken;
		if (taken > 0)
			show_render(app->show, clock_now());
	}
	return deliver(app);
}

/* Steps have no one colour, and the peaks of their channels may make one that never shows. */
static bool peak_was_asked_for(const struct show *show, size_t device, unsigned channel)
{
	return (show->ports[device].assignment.channels >> channel & 1) &&
	       !show->owners[first_channel(device) + channel]->params.step_count;
}

int local_keep(struct app *app)
{
	const struct show *show = app->show;
	const uint16_t *asked = show_asked(app->show, clock_now());

	for (size_t i = 0; i < device_count(app); i++) {
		struct chipctl_device *handle = handle_of(app, i);

		if (app->runners[i].picture.revision == 0)
			continue;
		for (unsigned channel = 0; channel < chipctl_channel_count(handle); channel++)
			if (show->covered[first_channel(i) + channel] &&
			    !peak_was_asked_for(show, i, channel))
				chipctl_set_asked(handle, channel + 1,
						  asked[first_channel(i) + channel]);
		chipctl_set_transient(handle, false);

		/* It has the picture already, so this only remembers it. */
		const int result = app_blame(app, handle, chipctl_commit(handle));

		if (result < 0)
			return result;
	}
	return 0;
}

int local_catch_signals(struct app *app)
{
	sigset_t signals;

	if (app->signal_fd >= 0)
		return 0;
	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	/* As in `identify | head`. */
	sigaddset(&signals, SIGPIPE);

	struct sigaction hangup;

	/* Under nohup, a logout must not end the pattern. */
	if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
		sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	app->signal_fd = signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
	return app->signal_fd < 0 ? fail(&app->error, EIO, "signalfd: %s", strerror(errno)) : 0;
}

bool local_wait(struct app *app, uint64_t until, int fd)
{
	struct pollfd waited[] = {{app->signal_fd, POLLIN, 0}, {fd, POLLIN, 0}};
	const uint64_t now = clock_now();
	const struct timespec left = clock_timespec(until > now ? until - now : 0);
	struct signalfd_siginfo info;

	if (ppoll(waited, ARRAY_SIZE(waited), until == NEVER ? NULL : &left, NULL) <= 0)
		return false;
	if (waited[0].revents && read(app->signal_fd, &info, sizeof(info)) == sizeof(info))
		app->caught_signal = (int)info.ssi_signo;
	return waited[1].revents != 0;
}

int local_restore(struct app *app, int result)
{
	const struct error first = app->error;

	for (size_t i = 0; i < device_count(app); i++)
		app->runners[i].offload = (struct offload){0};
	stack_clear(app->show, NO_DEVICE);
	show_render(app->show, clock_now());

	const int restored = deliver(app);

	if (result == 0)
		return restored;
	app->error = first;
	return result;
}

static int play_out(struct app *app)
{
	/* Even a single write is not cut short between the chip and its saved state. */
	int result = local_catch_signals(app);

	if (result == 0)
		result = deliver(app);
	for (uint64_t due = 0; result == 0 && (due = show_next_tick(app->show)) != NEVER;) {
		local_wait(app, due, -1);
		if (app->caught_signal)
			return local_restore(app, 0);
		result = local_advance(app);
	}
	return result < 0 ? local_restore(app, result) : local_keep(app);
}

int local_refresh(struct app *app, size_t index)
{
	bool wanted[MAX_DEVICES] = {false};

	wanted[index] = true;

	const int result = take_devices(app, wanted);

	if (result < 0)
		return result;
	show_render(app->show, clock_now());
	return play_out(app);
}

static int run(struct app *app, const char *line, struct answer *answer)
{
	char *copy = strdup(line);

	json_decref(answer->data);
	answer->data = NULL;
	if (!copy)
		return out_of_memory(&app->error);
	request_run(app->show, &app->session, copy, clock_now(), answer);
	free(copy);
	if (answer->result < 0)
		app->error = answer->error;
	return answer->result;
}

/* For `get`: a chip of which nothing is remembered is asked for its light. */
static int read_devices(struct app *app, const bool *wanted)
{
	int result = 0;

	for (size_t i = 0; result == 0 && i < device_count(app); i++) {
		if (!wanted[i] || chipctl_recall_suffices(handle_of(app, i)))
			continue;
		result = local_open(app, i);
		if (result == 0)
			result = load_base(app, i);
	}
	return result;
}

int local_request(struct app *app, const char *line, json_t **data)
{
	struct answer answer = {0};
	/* A trial finds bad input, and which chips are needed, before any bus is opened. */
	int result = run(app, line, &answer);
	const bool changes = answer.followup == FOLLOWUP_WAIT || answer.followup == FOLLOWUP_JOB;
	bool any = false;

	for (size_t i = 0; i < device_count(app); i++)
		any |= answer.ticket.touched[i];
	if (result == 0)
		result = offload_check(app);
	if (result == 0 && any) {
		stack_clear(app->show, NO_DEVICE);
		result = changes ? take_devices(app, answer.ticket.touched)
				 : read_devices(app, answer.ticket.touched);
		if (result >= 0)
			result = run(app, line, &answer);
		if (result == 0 && changes)
			result = offload_arrange(app);
		if (result == 0 && changes)
			result = play_out(app);
	}
	if (result == 0 && answer.followup == FOLLOWUP_JOB) {
		request_finish_job(app->show, &answer);
		app->error = answer.error;
		result = answer.result;
	}
	if (result == 0 && data)
		*data = json_incref(answer.data);
	json_decref(answer.data);
	return result;
}

int local_close(struct app *app, int result)
{
	for (size_t i = 0; i < device_count(app); i++) {
		const int closed = chipctl_close(handle_of(app, i));

		if (result == 0)
			result = app_blame(app, handle_of(app, i), closed);
	}
	free(app->runners);
	if (app->signal_fd >= 0)
		close(app->signal_fd);
	return result;
}
