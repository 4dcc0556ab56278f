/*
 * What changes with every frame under a budget, in a mapped file beside the state. Keeping it up
 * takes no system call, and it outlasts a killed process. Closing the device removes it.
 */
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/device/device.h"
#include "util/state_file.h"

#define DRAW_FILE_HEADER "chipctl-trail 1\n"

/* In the machine's byte order, and without padding. */
struct draw_file {
	char header[sizeof(DRAW_FILE_HEADER) - 1];
	uint32_t draw;
	uint16_t sent[CHIPCTL_MAX_CHANNELS];
};

static void put_draw(struct draw_file *draw_file, const struct saved_state *saved)
{
	draw_file->draw = saved->has_draw ? saved->draw : CHIPCTL_UNCOUNTED;
}

static void put_sent(struct draw_file *draw_file, const struct chipctl_device *device)
{
	for (unsigned i = 0; device->chip->shadow_levels && i < device->chip->channels; i++)
		draw_file->sent[i] = device->cache.value[device->chip->shadow_levels + i];
}

static void begin(struct chipctl_device *device)
{
	struct draw_file first = {0};

	memcpy(first.header, DRAW_FILE_HEADER, sizeof(first.header));
	put_draw(&first, &device->saved);
	put_sent(&first, device);
	/* A folder that fails is reported when the state is saved. */
	device->draw_file =
		state_file_map(device->folder_fd, device->draw_file_name, &first, sizeof(first));
}

void chipctl_note_draw(struct chipctl_device *device, uint32_t draw)
{
	struct saved_state *saved = &device->saved;

	device->saved_changed |= saved->has_draw || draw != CHIPCTL_UNCOUNTED;
	saved->has_draw = draw != CHIPCTL_UNCOUNTED;
	saved->draw = draw;
	if (device->draw_file)
		put_draw(device->draw_file, saved);
	else if (saved->has_draw)
		begin(device);
}

void draw_file_note_sent(struct chipctl_device *device)
{
	if (device->draw_file)
		put_sent(device->draw_file, device);
}

void draw_file_unmap(struct chipctl_device *device)
{
	if (device->draw_file)
		munmap(device->draw_file, sizeof(*device->draw_file));
	device->draw_file = NULL;
}

int draw_file_read(const struct chipctl_device *device, int folder_fd, struct saved_state *saved)
{
	struct draw_file draw_file;
	const int result = state_file_read_record(folder_fd, device->draw_file_name, &draw_file,
						  sizeof(draw_file));

	if (result < 0)
		return result;
	if (memcmp(draw_file.header, DRAW_FILE_HEADER, sizeof(draw_file.header)) != 0)
		return -EINVAL;
	saved->has_draw = draw_file.draw != CHIPCTL_UNCOUNTED;
	saved->draw = draw_file.draw;
	memcpy(saved->sent, draw_file.sent, sizeof(saved->sent));
	return 0;
}
