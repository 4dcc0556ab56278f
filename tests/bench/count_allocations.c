/* A preloaded library that counts allocations in the file $ALLOCATIONS_FILE, of eight bytes. */
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t nmemb, size_t size);
void *__libc_realloc(void *ptr, size_t size);

static uint64_t *count;

__attribute__((constructor)) static void open_count(void)
{
	const char *path = getenv("ALLOCATIONS_FILE");
	const int fd = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
	void *map = mmap(NULL, sizeof(*count), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

	count = map == MAP_FAILED ? NULL : map;
	close(fd);
}

static void *counted(void *memory)
{
	if (count)
		__atomic_fetch_add(count, 1, __ATOMIC_RELAXED);
	return memory;
}

#pragma GCC visibility push(default)

void *malloc(size_t size)
{
	return counted(__libc_malloc(size));
}

void *calloc(size_t nmemb, size_t size)
{
	return counted(__libc_calloc(nmemb, size));
}

void *realloc(void *ptr, size_t size)
{
	return counted(__libc_realloc(ptr, size));
}
