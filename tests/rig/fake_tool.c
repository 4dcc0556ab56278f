/* fake-i2c: sets up, upsets and inspects the buses that the preloaded library shows. */
#include "rig/fake_shared_gpio.h"

#include <ctype.h>
#include <errno.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum {
	EXIT_USAGE = 2
};

/* A command runs with the bus locked, and prints into memory, so that a full pipe holds no lock. */
struct job {
	struct fake_bus *bus;
	uint32_t bus_number;
	struct sim_bus *chips;
	struct fake_adapter adapter;
	uint64_t now_us;
	char **arguments; /* after the bus number, ending in NULL */
	FILE *output;
};

struct command {
	const char *name;
	const char *usage;
	int min_arguments, max_arguments;
	bool creates_bus;
	/* Returns an exit status or a negative errno; -EINVAL shows the usage. */
	int (*run)(struct job *job);
};

static bool parse(const char *text, int base, uint32_t limit, uint32_t *number)
{
	unsigned long long value;
	char *end;

	if (!isxdigit((unsigned char)text[0]))
		return false;
	value = strtoull(text, &end, base);
	if (*end || value > limit)
		return false;
	*number = (uint32_t)value;
	return true;
}

static bool parse_count(const char *text, uint32_t *count)
{
	return parse(text, 10, UINT32_MAX, count);
}

static bool parse_hex(const char *text, uint8_t limit, uint8_t *byte)
{
	uint32_t value;

	if (!parse(text, 16, limit, &value))
		return false;
	*byte = (uint8_t)value;
	return true;
}

static bool parse_address(const char *text, uint8_t *address)
{
	return parse_hex(text, FAKE_ADDRESSES - 1, address);
}

static int set_adapter(struct job *job)
{
	job->adapter.functions = fake_functions(job->arguments[0] ? job->arguments[0] : "full");
	return job->adapter.functions ? 0 : -EINVAL;
}

static int set_kind(struct job *job)
{
	static const char *const names[] = {"ordinary", "pi5", "cp2112", "mcp2221"};

	for (uint32_t kind = 0; kind < sizeof(names) / sizeof(names[0]); kind++) {
		if (strcmp(names[kind], job->arguments[0]) != 0)
			continue;
		job->adapter.kind = kind;
		job->adapter.functions = fake_functions("full");
		if (kind == FAKE_PI5 || kind == FAKE_CP2112)
			job->adapter.functions &= ~(uint32_t)I2C_FUNC_SMBUS_QUICK;
		return 0;
	}
	return -EINVAL;
}

static int set_parent(struct job *job)
{
	return parse_count(job->arguments[0], &job->adapter.parent) ? 0 : -EINVAL;
}

static int lose_arbitration(struct job *job)
{
	return parse_count(job->arguments[0], &job->adapter.arbitrations_to_lose) ? 0 : -EINVAL;
}

static int hang(struct job *job)
{
	uint8_t address;

	if (!parse_address(job->arguments[0], &address))
		return -EINVAL;
	job->adapter.hung[address] = true;
	return 0;
}

/* The board on which a wrong current shows most. */
static uint32_t least_legal_rext(const char *part)
{
	return strcmp(part, "aw21036") == 0 || strcmp(part, "aw21024") == 0 ? 1600 : 2000;
}

static int plug(struct job *job)
{
	uint32_t rext_ohms = least_legal_rext(job->arguments[0]);
	uint8_t address;

	if (!parse_address(job->arguments[1], &address) ||
	    (job->arguments[2] && !parse_count(job->arguments[2], &rext_ohms)))
		return -EINVAL;
	return sim_plug(job->chips, job->arguments[0], address, rext_ohms, job->now_us);
}

static int deny(struct job *job)
{
	job->adapter.denied = true;
	return 0;
}

static int allow(struct job *job)
{
	job->adapter.denied = false;
	return 0;
}

static int claim(struct job *job)
{
	uint8_t address;

	if (!parse_address(job->arguments[0], &address))
		return -EINVAL;
	job->adapter.claimed[address] = true;
	return 0;
}

static int set_speed(struct job *job)
{
	return parse_count(job->arguments[0], &job->adapter.speed_hz) ? 0 : -EINVAL;
}

static int stall(struct job *job)
{
	return parse_count(job->arguments[0], &job->adapter.stall_ms) ? 0 : -EINVAL;
}

static int plan_failures(struct job *job)
{
	const char *skip = job->arguments[1] ? job->arguments[1] : "0";

	if (!parse_count(job->arguments[0], &job->adapter.transfers_to_fail) ||
	    !parse_count(skip, &job->adapter.transfers_before_failing))
		return -EINVAL;
	return 0;
}

static bool parse_signed(const char *text, int base, uint32_t limit, int *number)
{
	const bool negative = text[0] == '-';
	uint32_t magnitude;

	if (!parse(negative ? text + 1 : text, base, limit, &magnitude))
		return false;
	*number = negative ? -(int)magnitude : (int)magnitude;
	return true;
}

static int inject(struct job *job)
{
	static const struct {
		const char *name;
		int change;
		uint32_t largest_argument; /* 0 if it takes none */
		int base;
	} diagnostics[] = {
		{"power-loss", SIM_POWER_LOSS, 0, 10},
		{"dip", SIM_VOLTAGE_DIP, 0, 10},
		{"unplug", SIM_UNPLUG, 0, 10},
		{"replug", SIM_REPLUG, 0, 10},
		{"heat", SIM_TEMPERATURE, 1000, 10},
		{"open", SIM_LED_OPEN, SIM_MAX_PINS, 10},
		{"short", SIM_LED_SHORT, SIM_MAX_PINS, 10},
		{"good", SIM_LED_GOOD, SIM_MAX_PINS, 10},
		{"enable", SIM_ENABLE_PIN, 1, 10},
		{"id", SIM_OTHER_ID, 0xff, 16},
		{"version", SIM_OTHER_VERSION, 0xff, 16},
	};
	const char *text = job->arguments[2];
	uint8_t address;
	int argument = 0;

	if (!parse_address(job->arguments[0], &address))
		return -EINVAL;
	for (size_t i = 0; i < sizeof(diagnostics) / sizeof(diagnostics[0]); i++) {
		if (strcmp(diagnostics[i].name, job->arguments[1]) != 0)
			continue;
		if ((text != NULL) != (diagnostics[i].largest_argument > 0) ||
		    (text && !parse_signed(text, diagnostics[i].base,
					   diagnostics[i].largest_argument, &argument)))
			return -EINVAL;
		return sim_alter(job->chips, address, diagnostics[i].change, argument, job->now_us);
	}
	return -EINVAL;
}

static int show_pins(struct job *job)
{
	struct sim_pin pins[SIM_MAX_PINS];
	uint8_t address;
	int count;

	if (!parse_address(job->arguments[0], &address))
		return -EINVAL;
	count = sim_pins(job->chips, address, pins, job->now_us);
	for (int i = 0; i < count; i++)
		fprintf(job->output, "%d %.8f %.4f %.4f %.4f %.8f %.8f\n", i + 1,
			pins[i].on_ma * pins[i].duty, pins[i].on_ma, pins[i].duty,
			pins[i].peak_on_ma, pins[i].peak_ma, pins[i].trough_ma);
	return count < 0 ? count : 0;
}

static int peek(struct job *job)
{
	uint8_t address;
	uint8_t reg;
	int value;

	if (!parse_address(job->arguments[0], &address) ||
	    !parse_hex(job->arguments[1], 0xff, &reg))
		return -EINVAL;
	value = sim_peek(job->chips, address, reg, job->now_us);
	if (value < 0)
		return value;
	fprintf(job->output, "0x%0*x\n",
		strcmp(sim_part(job->chips, address), "aw9120") == 0 ? 4 : 2, (unsigned)value);
	return 0;
}

static int show_violations(struct job *job)
{
	/* A program in a chip may have gone wrong since anyone last looked. */
	for (uint8_t address = 0; address < FAKE_ADDRESSES; address++)
		sim_peek(job->chips, address, 0, job->now_us);

	if (sim_violation_count(job->chips) == 0)
		return 0;
	fprintf(job->output, "%u %s\n", sim_violation_count(job->chips),
		sim_first_violation(job->chips));
	return EXIT_FAILURE;
}

static int show_log(struct job *job)
{
	char chunk[4096];
	ssize_t length;

	while ((length = read(job->bus->log_fd, chunk, sizeof(chunk))) > 0)
		fwrite(chunk, 1, (size_t)length, job->output);
	return length < 0 ? -errno : 0;
}

static int clear(struct job *job)
{
	sim_clear_records(job->chips, job->now_us);
	return ftruncate(job->bus->log_fd, 0) < 0 ? -errno : 0;
}

/* Creates the chip and the line that the first two arguments name. Returns the line's file. */
static int open_line(const struct job *job, struct fake_gpio *line)
{
	uint32_t number = 0;
	uint32_t offset = 0;

	if (!parse_count(job->arguments[0], &number) ||
	    !parse(job->arguments[1], 10, FAKE_GPIO_LINES - 1, &offset))
		return -EINVAL;

	const int chip_fd = fake_gpio_open(number, FAKE_WHOLE_CHIP, true, line);

	if (chip_fd < 0)
		return chip_fd;
	close(chip_fd);
	return fake_gpio_open(number, offset, true, line);
}

static int store_and_close(int fd, const struct fake_gpio *gpio)
{
	const int result = fake_gpio_store(fd, gpio);

	close(fd);
	return result;
}

static int wire_line(struct job *job)
{
	struct fake_gpio line = {0};
	uint8_t address = 0;
	const int fd = parse_address(job->arguments[2], &address) ? open_line(job, &line) : -EINVAL;

	if (fd < 0)
		return fd;
	line.bus = job->bus_number;
	line.wired[address] = true;

	const int result = store_and_close(fd, &line);

	return result < 0
		       ? result
		       : sim_inject(job->chips, address, SIM_ENABLE_PIN, line.level, job->now_us);
}

static int claim_line(struct job *job)
{
	struct fake_gpio line = {0};
	const int fd = open_line(job, &line);

	line.claimed = true;
	snprintf(line.consumer, sizeof(line.consumer), "%s", job->arguments[2]);
	return fd < 0 ? fd : store_and_close(fd, &line);
}

static int show_line(struct job *job)
{
	struct fake_gpio line = {0};
	const int fd = open_line(job, &line);

	if (fd < 0)
		return fd;
	close(fd);
	fprintf(job->output, "%s\n", !line.is_output ? "input" : line.level ? "high" : "low");
	return 0;
}

static int check_held(struct job *job)
{
	struct fake_gpio line = {0};
	const int fd = open_line(job, &line);

	if (fd < 0)
		return fd;

	const bool held = flock(fd, LOCK_SH | LOCK_NB) < 0;

	close(fd);
	return held ? 0 : EXIT_FAILURE;
}

static int deny_gpio(struct job *job)
{
	struct fake_gpio chip = {0};
	uint32_t number = 0;
	const int fd = parse_count(job->arguments[0], &number)
			       ? fake_gpio_open(number, FAKE_WHOLE_CHIP, true, &chip)
			       : -EINVAL;

	chip.denied = true;
	return fd < 0 ? fd : store_and_close(fd, &chip);
}

static const struct command commands[] = {
	{"bus", " [full|block|word|byte]", 0, 1, true, set_adapter},
	{"plug", " PART ADDR [REXT_OHMS]", 2, 3, true, plug},
	{"kind", " ordinary|pi5|cp2112|mcp2221", 1, 1, true, set_kind},
	{"channel-of", " PARENT", 1, 1, true, set_parent},
	{"lose", " COUNT", 1, 1, false, lose_arbitration},
	{"hang", " ADDR", 1, 1, false, hang},
	{"deny", "", 0, 0, false, deny},
	{"allow", "", 0, 0, false, allow},
	{"claim", " ADDR", 1, 1, false, claim},
	{"speed", " HZ", 1, 1, false, set_speed},
	{"stall", " MS", 1, 1, false, stall},
	{"fail", " COUNT [SKIP]", 1, 2, false, plan_failures},
	{"inject",
	 " ADDR power-loss|dip|unplug|replug|heat C|open PIN|short PIN|good PIN|enable 0|1"
	 "|id HEX|version HEX",
	 2, 3, false, inject},
	{"pins", " ADDR", 1, 1, false, show_pins},
	{"peek", " ADDR REG", 2, 2, false, peek},
	{"violations", "", 0, 0, false, show_violations},
	{"log", "", 0, 0, false, show_log},
	{"clear", "", 0, 0, false, clear},
	{"gpio-wire", " GPIOCHIP LINE ADDR", 3, 3, false, wire_line},
	{"gpio-claim", " GPIOCHIP LINE CONSUMER", 3, 3, false, claim_line},
	{"gpio-held", " GPIOCHIP LINE", 2, 2, false, check_held},
	{"gpio-deny", " GPIOCHIP", 1, 1, false, deny_gpio},
	{"gpio", " GPIOCHIP LINE", 2, 2, false, show_line},
};
#define COMMAND_COUNT (sizeof(commands) / sizeof(commands[0]))

static int show_usage(const struct command *first, size_t count)
{
	for (size_t i = 0; i < count; i++)
		fprintf(stderr, "usage: fake-i2c %s N%s\n", first[i].name, first[i].usage);
	return EXIT_USAGE;
}

static int run_locked(const struct command *command, struct fake_bus *bus, uint32_t number,
		      char **arguments)
{
	char *text = NULL;
	size_t length = 0;
	struct job job = {bus, number, .arguments = arguments,
			  .output = open_memstream(&text, &length)};
	int result;
	int saved;

	if (!job.output)
		return -ENOMEM;
	job.chips = fake_bus_lock(bus, &job.adapter);
	job.now_us = fake_now_us();
	result = command->run(&job);
	saved = fake_bus_unlock(bus, result == 0 ? &job.adapter : NULL);

	if (fclose(job.output) != 0 || fwrite(text, 1, length, stdout) != length)
		result = -EIO;
	free(text);
	return saved < 0 ? saved : result;
}

static int run(const struct command *command, int argc, char **argv)
{
	const int count = argc - 3;
	struct fake_bus bus;
	uint32_t number;
	int result;

	if (count < command->min_arguments || count > command->max_arguments ||
	    !parse(argv[2], 10, FAKE_LAST_BUS, &number))
		return show_usage(command, 1);

	result = fake_bus_open(number, command->creates_bus, &bus);
	if (result == 0) {
		result = run_locked(command, &bus, number, &argv[3]);
		fake_bus_close(&bus);
	}
	if (result >= 0)
		return result;

	fprintf(stderr, "fake-i2c: %s on bus %u: %s\n", command->name, (unsigned)number,
		result == -ENXIO ? "no chip at that address" : strerror(-result));
	return result == -EINVAL ? show_usage(command, 1) : EXIT_USAGE;
}

int main(int argc, char **argv)
{
	if (!getenv(FAKE_FOLDER_VARIABLE)) {
		fputs("fake-i2c: set " FAKE_FOLDER_VARIABLE " to a folder for the buses\n", stderr);
		return EXIT_USAGE;
	}
	for (size_t i = 0; argc > 1 && i < COMMAND_COUNT; i++)
		if (strcmp(commands[i].name, argv[1]) == 0)
			return run(&commands[i], argc, argv);
	return show_usage(commands, COMMAND_COUNT);
}
