/* What the fuzz targets share. None of them opens a bus, or a runtime folder but its own. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A property that does not hold ends the run as a crash does. */
#define require(condition) ((condition) ? (void)0 : check_failed(#condition, __FILE__, __LINE__))
_Noreturn void check_failed(const char *what, const char *file, int line);

/* Both say what they got before they fail. */
void require_same_text(const char *a, const char *b);
/* One line of valid UTF-8 without control characters, and not empty. */
void require_message(const char *text);

/* With a NUL after it, and no room to spare. The caller frees it. */
char *input_as_text(const uint8_t *data, size_t size);
