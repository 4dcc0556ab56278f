/*
 * Without ledd, the lights' state is kept with each chip's, and the layers are flattened into one
 * content for each channel. This moves that state into a show, and back.
 */
#pragma once

#include "layers/show.h"

/* Makes what is kept of a device the base of the show. Returns 0, or the handle's failure. */
int kept_load(struct show *show, size_t device);
/* Does the same, and notes where the chip shows something else. Returns 1 if it is dark. */
int kept_examine(struct show *show, size_t device);
/* Leaves the device, or with NO_DEVICE every one, dark and with no switch, dimmer or colour. */
void kept_forget(struct show *show, int selected);
/*
 * After a request: makes the picture, in which the chips take up the patterns and programs that it
 * has switched or dimmed.
 */
void kept_resume(struct show *show, uint64_t now);
/* Hands the device's handle what the show has made of it, to be saved with the next commit. */
void kept_save(struct show *show, size_t device, uint64_t now);
