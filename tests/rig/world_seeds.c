#include "rig/world_seeds.h"

#include <stdio.h>
#include <stdlib.h>

static unsigned long seed;
static bool telling;

static unsigned long from_environment(const char *name, unsigned long otherwise)
{
	const char *text = getenv(name);

	return text && *text ? strtoul(text, NULL, 10) : otherwise;
}

void seeds_run(void (*run)(void), unsigned usual_count)
{
	const unsigned long first = from_environment("FIRST_SEED", 0);
	const unsigned long count = from_environment("SEEDS", usual_count);

	telling = count == 1;
	for (seed = first; seed < first + count; seed++) {
		world_new(seed);
		run();
	}
}

static void print_line(const char *format, va_list arguments)
{
	printf("# %.3f s: ", (double)world.now / SECOND);
	vprintf(format, arguments);
	putchar('\n');
	fflush(stdout);
}

void seed_tell(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	if (telling)
		print_line(format, arguments);
	va_end(arguments);
}

void seed_fail(const char *format, ...)
{
	va_list arguments;

	world_show_output();
	va_start(arguments, format);
	print_line(format, arguments);
	va_end(arguments);
	printf("# replay it with SEEDS=1 FIRST_SEED=%lu\n", seed);
	_fail(__FILE__, __LINE__);
}

const char *seed_color(void)
{
	unsigned rgb = 0;

	for (unsigned part = 0; part < 3; part++) {
		const unsigned kind = world_random(4);

		rgb = rgb << 8 | (kind == 0 ? 0 : kind == 1 ? 255 : world_random(256));
	}
	return scratch_text("%06x", rgb);
}
