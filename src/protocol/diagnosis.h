/* The report of `diagnose`. If memory runs short, a function leaves NULL in its place. */
#pragma once

#include "config/config.h"
#include "output/picture.h"
#include "util/document.h"

/* Adds a device that has answered, with what its test found if its chip has one. */
void diagnosis_add(json_t **report, const struct config *config, size_t index,
		   const struct job_outcome *outcome);
void diagnosis_add_failure(json_t **report, const struct device *device, const char *error);
