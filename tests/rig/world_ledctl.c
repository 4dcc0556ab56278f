/* Runs ledctl's commands without ledd. The linker replaces their clock and their signals. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command_table.h"
#include "cli/common/backend.h"
#include "util/text.h"
#undef fail

#include "rig/world.h"

#define WALL_OFFSET (1700000000 * SECOND)

static struct {
	struct world_command command;
	uint64_t deadline;
	bool is_interrupted;
	void (*after_transfer)(unsigned board);
	size_t output_size;
	FILE *real_stdout;
	FILE *real_stderr;
} ledctl;

int __wrap_clock_gettime(clockid_t clock, struct timespec *time)
{
	*time = clock_timespec(world.now + (clock == CLOCK_REALTIME ? WALL_OFFSET : 0));
	return 0;
}

/* Its name on a 32-bit system with 64-bit times. */
int __wrap___clock_gettime64(clockid_t clock, struct timespec *time)
{
	return __wrap_clock_gettime(clock, time);
}

/* A killed command runs on to free its memory, but reaches no chip, and what it saves is undone. */
static void kill_command(void)
{
	world_take_snapshot();
	world.is_cut_off = true;
	ledctl.is_interrupted = true;
}

int __wrap_signals_catch(struct error *error)
{
	(void)error;
	return 0;
}

bool __wrap_signals_wait(uint64_t until, int fd)
{
	const uint64_t end = earlier(until, ledctl.deadline);

	(void)fd;
	world.now = end > world.now ? end : world.now;
	if (world.now >= ledctl.deadline && !ledctl.is_interrupted && ledctl.command.killed_after)
		kill_command();
	ledctl.is_interrupted |= world.now >= ledctl.deadline;
	return false;
}

int __wrap_signals_caught(void)
{
	return ledctl.is_interrupted ? SIGTERM : 0;
}

static void count_down(unsigned board)
{
	if (ledctl.after_transfer)
		ledctl.after_transfer(board);
	if (ledctl.command.killed_after && --ledctl.command.killed_after == 0)
		kill_command();
}

/* The streams are swapped, not the descriptors, so that a sanitizer's report still shows. */
static void hide_output(void)
{
	ledctl.real_stdout = stdout;
	ledctl.real_stderr = stderr;
	stderr = fopen("/dev/null", "we");
	stdout = ledctl.command.json ? open_memstream(ledctl.command.json, &ledctl.output_size)
				     : fopen("/dev/null", "we");
}

void world_show_output(void)
{
	if (!ledctl.real_stdout)
		return;
	fclose(stdout);
	fclose(stderr);
	stdout = ledctl.real_stdout;
	stderr = ledctl.real_stderr;
	ledctl.real_stdout = NULL;
}

static int run(struct app *app)
{
	struct command command;

	assert_int_equal(command_find(app->words[0], &command, &app->error), 0);
	hide_output();

	int result = command_run(&command, app);

	if (app->backend)
		result = app->backend->close(app, result);
	world_show_output();
	return result;
}

int world_ledctl(const struct world_command *command)
{
	char line[256];
	char *words[sizeof(line)] = {line};
	/* An empty file stands for none, since this machine may have a configuration of its own. */
	char *config = strdup(world_path(command->file ? command->file : "empty.ini"));
	char *device = command->device ? strdup(command->device) : NULL;
	char *socket = strdup(world_path("no-socket"));
	struct app app = {.options = {.device = device,
				      .config = config,
				      .socket = socket,
				      .json = command->json},
			  .words = words};

	assert_null(world.show);
	if (!command->file)
		world_write_file("empty.ini", "");
	assert_true(text_copy(line, sizeof(line), command->line));
	app.count = 1;
	for (char *space = line; (space = strchr(space, ' ')); words[app.count++] = space)
		*space++ = '\0';
	ledctl.command = *command;
	ledctl.deadline = world.now + command->patience;
	ledctl.is_interrupted = false;
	ledctl.after_transfer = world.after_transfer;
	world.after_transfer = count_down;

	int result = run(&app);

	world.after_transfer = ledctl.after_transfer;
	world.reply = result < 0 ? app.error : (struct error){"ok"};
	if (world.is_cut_off) {
		world_restore_snapshot();
		world.is_cut_off = false;
		world.reply = (struct error){"killed"};
		result = -EINTR;
	}
	free(config);
	free(device);
	free(socket);
	return result;
}
