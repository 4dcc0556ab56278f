/* The sections that `detect` prints for a chip: a configuration that works as it is. */
#include "cli/commands/commands.h"
#include "util/text.h"

/* Returns a handle with what is remembered of such a chip at this place, or NULL. */
static struct chipctl_device *recall(const struct app *app, const char *chip, const char *bus,
				     const char *address)
{
	struct chipctl_device *handle = chipctl_new_for_ledctl();

	if (chipctl_set_setting(handle, "chip", chip) < 0 ||
	    chipctl_set_setting(handle, "bus", bus) < 0 ||
	    chipctl_set_setting(handle, "address", address) < 0) {
		chipctl_free(handle);
		return NULL;
	}
	if (app->options.simulate)
		chipctl_simulate(handle);
	/* The file must not undo limits that a command has given. Failing that, defaults do. */
	chipctl_recall(handle);
	return handle;
}

static bool has_remembered_settings(const struct app *app, const char *chip, const char *bus,
				    const char *address)
{
	CLEANUP(handle_free) struct chipctl_device *handle = recall(app, chip, bus, address);
	bool any = false;

	for (unsigned i = 0; handle && chipctl_setting_key(handle, i); i++)
		any |= chipctl_setting_source(handle, i) == CHIPCTL_FROM_STATE;
	return any;
}

/* Limits are remembered under a part's name, and a file with another name would undo them. */
static struct chipctl_chip_info choose_part(const struct app *app,
					    const struct chipctl_finding *finding, const char *bus,
					    const char *address)
{
	struct chipctl_chip_info found = {0};
	struct chipctl_chip_info part;

	for (unsigned i = 0; chipctl_chip_info(i, &part); i++) {
		if (same_word(part.name, finding->chip))
			found = part;
		if ((finding->lookalikes >> i & 1) &&
		    has_remembered_settings(app, part.name, bus, address)) {
			printf("; It was last driven as an %s, so that name and its limits are "
			       "kept.\n",
			       part.name);
			return part;
		}
	}
	return found;
}

static void print_limits(struct chipctl_device *handle, const char *range)
{
	char value[CHIPCTL_SETTING_SIZE];

	if (chipctl_get_setting(handle, "current", value, sizeof(value)) >= 0)
		printf("; The limit for one LED. Keep it below the LEDs' rating.\n"
		       "; The chip's range: %s.\n"
		       "current = %s\n",
		       range, value);
	if (chipctl_get_setting(handle, "rext", value, sizeof(value)) < 0)
		return;
	puts("; The resistor from the pin ISET or R_EXT to ground. Measure it with the power");
	puts("; off, or read its marking: 202 and 2001 mean 2k, and 4021 means 4.02k.");
	if (chipctl_rext_is_assumed(handle))
		printf("; Until you name it, %s is assumed, which is safe but may be dim.\n;",
		       value);
	printf("rext = %s\n", value);
}

/* The names follow the device's, so that the output can be added to a file that has lights. */
static void print_lights(const char *device, unsigned channels)
{
	const unsigned in_pixels = channels - channels % 3;

	printf("\n; A guess at the wiring. 'ledctl -c THIS_FILE -d %s map' prints the real one.\n"
	       "[light %s-pixels]\nchannels = %s:1-%u\norder = rgb\n\n",
	       device, device, device, in_pixels);
	if (in_pixels < channels)
		printf("[light %s-rest]\nchannels = %s:%u-%u\norder = mono\n\n", device, device,
		       in_pixels + 1, channels);
}

int starter_print(struct app *app, const struct chipctl_finding *finding, const char *probed)
{
	const char *bus = *finding->front_bus ? finding->front_bus : probed;
	char address[8];
	char name[NAME_SIZE];

	if (*finding->doubt)
		printf("; Check that this is an %s: %s.\n", finding->chip, finding->doubt);
	if (*finding->front_bus)
		printf("; This one is in front of the multiplexer, not on bus %s.\n", probed);
	snprintf(address, sizeof(address), "0x%02x", finding->address);

	const struct chipctl_chip_info part = choose_part(app, finding, bus, address);
	CLEANUP(handle_free) struct chipctl_device *handle = recall(app, part.name, bus, address);

	if (!handle)
		return out_of_memory(&app->error);
	snprintf(name, sizeof(name), "%s-%02x", part.name, finding->address);
	printf("[device %s]\nchip = %s\nbus = %s\naddress = %s\n", name, part.name, bus, address);
	print_limits(handle, part.current);
	print_lights(name, part.channels);
	return 0;
}
