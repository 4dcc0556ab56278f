/*
 * Leaves the first pixel breathing in orange, on the chip's own engine.
 *
 *	cc breathe.c $(pkg-config --cflags --libs chipctl) -o breathe
 *	./breathe aw21036@1:0x34,rext=4k,current=15mA
 */
#include <chipctl.h>
#include <stdio.h>

static int breathe(struct chipctl_device *led, const char *description)
{
	const uint64_t pixel = CHIPCTL_CHANNEL(1) | CHIPCTL_CHANNEL(2) | CHIPCTL_CHANNEL(3);
	uint32_t times_ms[] = {1000, 0, 1000, 500};

	if (chipctl_select(led, description) < 0 || chipctl_open(led) < 0 ||
	    chipctl_set_level(led, 1, 0xff * 257) < 0 ||
	    chipctl_set_level(led, 2, 0xa5 * 257) < 0 || chipctl_set_level(led, 3, 0) < 0 ||
	    chipctl_start_pattern(led, pixel, times_ms, 0) < 0 || chipctl_commit(led) < 0)
		return -1;
	printf("It rises in %u ms.\n", (unsigned)times_ms[0]);
	return chipctl_close(led);
}

int main(int argc, char **argv)
{
	struct chipctl_device *led = chipctl_new();
	const int result = breathe(led, argc > 1 ? argv[1] : "aw21036@sim");

	if (result < 0)
		fprintf(stderr, "%s\n", chipctl_error(led));
	chipctl_free(led);
	return result < 0;
}
