#include <errno.h>
#include <string.h>

#include "rig/fake_input.h"
#include "rig/fake_preload.h"

int fake_input_ioctl(int fd, unsigned long request, void *argument)
{
	const size_t number = _IOC_NR(request);
	const size_t size = _IOC_SIZE(request);
	FILE *file = fake_input_open(fd, "re");
	struct fake_input input;

	if (!file)
		return -ENOTTY;

	const size_t count = fread(&input, sizeof(input), 1, file);

	fclose(file);
	if (count != 1)
		return -EIO;
	if (request == EVIOCSCLOCKID || request == EVIOCSMASK)
		return 0;
	/* Such as a grab. */
	if (_IOC_DIR(request) != _IOC_READ)
		abort();

	/* So no key is ever down. */
	memset(argument, 0, size);
	if (number == _IOC_NR(EVIOCGNAME(0)))
		snprintf(argument, size, FAKE_INPUT_NAME);
	if (number >= _IOC_NR(EVIOCGBIT(0, 0)) && number <= _IOC_NR(EVIOCGBIT(EV_MAX, 0)))
		memcpy(argument, input.bits[number & EV_MAX],
		       size < sizeof(*input.bits) ? size : sizeof(*input.bits));
	if (number >= _IOC_NR(EVIOCGABS(0)) && number <= _IOC_NR(EVIOCGABS(ABS_MAX)))
		((struct input_absinfo *)argument)->maximum = FAKE_INPUT_STEPS;
	return 0;
}
