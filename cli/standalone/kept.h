/*
 * Without ledd, the lights' state is kept with each chip's, and the layers are flattened into one
 * content for each channel. This moves that state into a show, and back.
 */
#pragma once

#include "layers/show.h"

/* Makes what is kept of a device the base of the show. Returns 0, or the handle's failure. */
int kept_load(struct show *show, size_t device);
/* Notes where the chip does not show what is kept. Returns 1 if it is dark, 0, or its failure. */
int kept_examine(struct show *show, size_t device);
/* After a request: has the chips take up the patterns and programs that it has switched or dimmed.
 */
void kept_resume(struct show *show, uint64_t now);
/* After a picture: leaves steady those that no engine is free for. Returns whether there are any.
 */
bool kept_give_up(struct show *show, uint64_t now);
/* Hands the device's handle what the show has made of it, to be saved with the next commit. */
void kept_save(struct show *show, size_t device, uint64_t now);
/* Hands it the channels that show something which is not kept, in case ledctl is killed. */
void kept_note_borrowed(struct chipctl_device *handle, uint64_t channels);
