/* ledd's disk thread does its work at once, so that a seed always runs alike, and syncs nothing. */
#include <pthread.h>

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
			  void *(*run)(void *context), void *context)
{
	(void)attributes;
	*thread = pthread_self();
	run(context);
	return 0;
}

int __wrap_pthread_tryjoin_np(pthread_t thread, void **result)
{
	(void)thread;
	(void)result;
	return 0;
}

int __wrap_fsync(int fd)
{
	(void)fd;
	return 0;
}
