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

#define TRAIL_HEADER "chipctl-trail 1\n"

/* In the machine's byte order, and without padding. */
struct trail {
	char header[sizeof(TRAIL_HEADER) - 1];
	uint32_t draw;
	uint16_t sent[CHIPCTL_MAX_CHANNELS];
};

static void put_draw(struct trail *trail, const struct memory *memory)
{
	trail->draw = memory->has_draw ? memory->draw : CHIPCTL_UNCOUNTED;
}

static void put_sent(struct trail *trail, const struct chipctl_device *device)
{
	for (unsigned i = 0; device->chip->shadow_levels && i < device->chip->channels; i++)
		trail->sent[i] = device->held.value[device->chip->shadow_levels + i];
}

static void begin(struct chipctl_device *device)
{
	struct trail first = {0};

	memcpy(first.header, TRAIL_HEADER, sizeof(first.header));
	put_draw(&first, &device->memory);
	put_sent(&first, device);
	/* A folder that fails is reported when the state is saved. */
	device->trail = kept_map(device->folder_fd, device->trail_name, &first, sizeof(first));
}

void chipctl_note_draw(struct chipctl_device *device, uint32_t draw)
{
	struct memory *memory = &device->memory;

	device->memory_changed |= memory->has_draw || draw != CHIPCTL_UNCOUNTED;
	memory->has_draw = draw != CHIPCTL_UNCOUNTED;
	memory->draw = draw;
	if (device->trail)
		put_draw(device->trail, memory);
	else if (memory->has_draw)
		begin(device);
}

void trail_note_sent(struct chipctl_device *device)
{
	if (device->trail)
		put_sent(device->trail, device);
}

void trail_let_go(struct chipctl_device *device)
{
	if (device->trail)
		munmap(device->trail, sizeof(*device->trail));
	device->trail = NULL;
}

int trail_read(const struct chipctl_device *device, int folder_fd, struct memory *memory)
{
	struct trail trail;
	const int result = kept_read_record(folder_fd, device->trail_name, &trail, sizeof(trail));

	if (result < 0)
		return result;
	if (memcmp(trail.header, TRAIL_HEADER, sizeof(trail.header)) != 0)
		return -EINVAL;
	memory->has_draw = trail.draw != CHIPCTL_UNCOUNTED;
	memory->draw = trail.draw;
	memcpy(memory->sent, trail.sent, sizeof(memory->sent));
	return 0;
}
