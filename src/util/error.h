#pragma once

#include <errno.h>
#include <stddef.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
/* Has `function` release a local variable at every exit from its block, as json_auto_t does. */
#define CLEANUP(function) __attribute__((cleanup(function)))

/* A message for the user: one line of valid UTF-8 without control characters. */
struct error {
	char text[640];
};

/* In the place of a `struct error *` whose message nobody reads. None is then worked out. */
#define NO_MESSAGE (&error_ignored)
extern struct error error_ignored;

/* Sets or extends the message. The arguments may point into the message itself. */
void error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2);
void error_append(struct error *error, const char *format, ...) PRINTF_LIKE(2);

/* Sets the message, and returns the negative errno. */
#define fail(error, code, ...) (error_set(error, __VA_ARGS__), -(code))
/* Sets the message, and returns -EINVAL, which means bad input. */
#define refuse(error, ...) fail(error, EINVAL, __VA_ARGS__)
#define out_of_memory(error) fail(error, ENOMEM, "out of memory")

/* Returns a system call's errno as a failure: -EIO for 0, and for EINVAL, which means bad input. */
static inline int system_failure(int code)
{
	return code <= 0 || code == EINVAL ? -EIO : -code;
}

/* Sets the message, ends it with what the errno `code` means, and returns `code`. */
int error_set_cause(struct error *error, int code, const char *format, ...) PRINTF_LIKE(3);
/* Tells of a system call that has failed with `code`, and returns its system_failure(). */
#define fail_system(error, code, ...) system_failure(error_set_cause(error, code, __VA_ARGS__))
