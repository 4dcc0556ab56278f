/*
 * A device's memory as a file of "key value" lines:
 *
 *	chipctl-state 1
 *	chip aw21036
 *	current 15mA
 *	levels ffff a5a5 0000 ...
 *	asked ffff a5a5 0000 ...
 *	dimmed ffff ffff
 *	flags 0
 *	end
 */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "device/device.h"
#include "util/text.h"

#define STATE_HEADER "chipctl-state 1"
#define STATE_SIZE 8192

void state_name(const struct chipctl_device *device, char *name, size_t size)
{
	struct bus_place place;

	bus_locate(device->bus_name, &place);
	snprintf(name, size, "%s%s-%02x.state", chipctl_is_simulated(device) ? "sim-" : "",
		 place.name, device->address);
}

static void format_words(char *text, size_t size, const char *key, const uint16_t *words,
			 size_t count)
{
	text_append(text, size, "%s", key);
	for (size_t i = 0; i < count; i++)
		text_append(text, size, " %04x", words[i]);
	text_append(text, size, "\n");
}

void state_format(const struct chip *chip, const struct memory *memory, char *text, size_t size)
{
	const struct light_state *light = &memory->light;
	const struct setting *setting = NULL;
	char value[SETTING_TEXT_SIZE];

	snprintf(text, size, STATE_HEADER "\nchip %s\n", chip->name);
	for (unsigned i = 0; (setting = setting_at(chip, i)); i++) {
		if (memory->settings.named[setting->id]) {
			settings_format(setting, &memory->settings, value);
			text_append(text, size, "%s %s\n", setting->key, value);
		}
	}
	if (light->known) {
		const uint16_t dimming[] = {light->dimming.brightness, light->dimming.ration};

		format_words(text, size, "levels", light->level, chip->channels);
		format_words(text, size, "asked", light->asked, chip->channels);
		format_words(text, size, "dimmed", dimming, ARRAY_SIZE(dimming));
	}
	text_append(text, size, "flags %u\nend\n", memory->flags);
}

/* Returns how many there were, or -1. */
static int parse_words(char *text, uint16_t *words, size_t most)
{
	size_t count = 0;
	uint32_t word = 0;

	for (const char *item = NULL; (item = strsep(&text, " ")); words[count++] = (uint16_t)word)
		if (count == most || !parse_hex(item, 0xffff, &word))
			return -1;
	return (int)count;
}

static int parse_line(const struct chip *chip, char *value, struct memory *memory,
		      struct error *error)
{
	const char *key = strsep(&value, " ");
	struct light_state *light = &memory->light;
	uint16_t pair[2] = {0};
	uint32_t flags = 0;
	bool good = false;

	if (!value)
		return refuse(error, "'%.40s' has no value", key);
	if (strcmp(key, "levels") == 0) {
		good = parse_words(value, light->level, chip->channels) == (int)chip->channels;
		light->known = true;
	} else if (strcmp(key, "asked") == 0) {
		good = parse_words(value, light->asked, chip->channels) == (int)chip->channels;
	} else if (strcmp(key, "dimmed") == 0) {
		good = parse_words(value, pair, 2) == 2;
		light->dimming = (struct chipctl_dimming){pair[0], pair[1]};
	} else if (strcmp(key, "flags") == 0) {
		good = parse_decimal(value, 0xffff, &flags);
		memory->flags = flags;
	} else {
		return settings_parse(chip, &memory->settings, key, value, error);
	}
	return good ? 0 : refuse(error, "cannot read its %s", key);
}

int state_parse(const struct chip *chip, char *text, struct memory *memory, struct error *error)
{
	struct memory parsed = {0};
	const char *header = strsep(&text, "\n");
	const char *part = text ? text_after(strsep(&text, "\n"), "chip ") : NULL;
	char *line = NULL;

	if (strcmp(header, STATE_HEADER) != 0 || !part)
		return refuse(error, "it does not start with '" STATE_HEADER "' and a chip");
	/* What was remembered of another part at this address says nothing of this one. */
	if (strcmp(part, chip->name) != 0) {
		*memory = parsed;
		return 0;
	}
	while ((line = strsep(&text, "\n")) && strcmp(line, "end") != 0)
		if (parse_line(chip, line, &parsed, error) < 0)
			return -EINVAL;
	if (!line)
		return refuse(error, "it is cut short");
	*memory = parsed;
	return 0;
}

static int read_state(struct chipctl_device *device, int folder_fd, struct memory *memory)
{
	char text[STATE_SIZE];
	const int fd = openat(folder_fd, device->state_name,
			      O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
	const ssize_t length = fd < 0 ? -1 : read(fd, text, sizeof(text) - 1);
	const int code = errno;

	if (fd >= 0)
		close(fd);
	if (length >= 0) {
		text[length] = '\0';
		return state_parse(device->chip, text, memory, &device->error);
	}
	if (code == ENOENT)
		return 0;
	if (code == ELOOP || code == EISDIR || code == EAGAIN)
		return refuse(&device->error, "it is not a plain file");
	error_set(&device->error, "cannot read %s in the runtime folder: %s", device->state_name,
		  strerror(code));
	return system_failure(code);
}

int state_load(struct chipctl_device *device, int folder_fd, bool set_aside)
{
	struct memory memory = {0};
	char aside[sizeof(device->state_name) + 16];
	const int result = read_state(device, folder_fd, &memory);

	if (result < 0 && result != -EINVAL)
		return result;
	if (result < 0 && set_aside) {
		snprintf(aside, sizeof(aside), "%s.damaged", device->state_name);
		renameat(folder_fd, device->state_name, folder_fd, aside);
		error_set(&device->warning,
			  "%s: the saved state is damaged (%s) and now in %s; remembered settings "
			  "and levels are gone",
			  device->label, device->error.text, aside);
		device->has_warning = true;
	}
	device->memory = memory;
	device->memory_changed = false;
	device->light = memory.light;
	device_merge_settings(device);
	return 0;
}

static int write_new_file(int folder_fd, const char *name, const char *text)
{
	const size_t length = strlen(text);

	unlinkat(folder_fd, name, 0);

	const int fd = openat(folder_fd, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);

	if (fd < 0)
		return errno;

	/* The next user may be another one, whatever this one's umask. */
	const ssize_t written = fchmod(fd, 0644) < 0 ? -1 : write(fd, text, length);
	const int code = written < 0 ? errno : (size_t)written < length ? ENOSPC : 0;

	close(fd);
	return code;
}

int state_save(struct chipctl_device *device)
{
	char text[STATE_SIZE];
	char draft[sizeof(device->state_name) + 16];

	state_format(device->chip, &device->memory, text, sizeof(text));
	/* The chip's lock keeps other writers away from this name. */
	snprintf(draft, sizeof(draft), "%s.new", device->state_name);

	int code = write_new_file(device->folder_fd, draft, text);

	if (code == 0 &&
	    renameat(device->folder_fd, draft, device->folder_fd, device->state_name) < 0)
		code = errno;
	if (code == 0) {
		device->memory_changed = false;
		return 0;
	}
	unlinkat(device->folder_fd, draft, 0);
	error_set(&device->error, "cannot save %s in the runtime folder: %s", device->state_name,
		  strerror(code));
	return system_failure(code);
}
