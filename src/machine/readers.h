/* The functions of the table in source.c, as struct source_kind describes them. */
#pragma once

#include "machine/probe.h"

int battery_read(struct probe *probe, struct reading *reading);
int clock_read(struct probe *probe, struct reading *reading);
int cpu_read(struct probe *probe, struct reading *reading);
int disk_read(struct probe *probe, struct reading *reading);
int file_read(struct probe *probe, struct reading *reading);
int memory_read(struct probe *probe, struct reading *reading);
int net_read(struct probe *probe, struct reading *reading);
int raid_read(struct probe *probe, struct reading *reading);
int space_read(struct probe *probe, struct reading *reading);
int speed_read(struct probe *probe, struct reading *reading);
int temperature_read(struct probe *probe, struct reading *reading);
int under_voltage_read(struct probe *probe, struct reading *reading);
int unit_read(struct probe *probe, struct reading *reading);

void battery_list(const struct probe *probe, struct error *names);
void disk_list(const struct probe *probe, struct error *names);
void net_list(const struct probe *probe, struct error *names);
void temperature_list(const struct probe *probe, struct error *names);
void unit_list(const struct probe *probe, struct error *names);

/* Finds the kernel's name of a disk that is given as lsblk names it, or by a path in /dev. */
void disk_name(const struct probe *probe, const char *given, char name[SOURCE_NAME_SIZE]);

static inline void names_add(struct error *names, const char *name)
{
	error_append(names, "%s%s", names->text[0] ? ", " : "", name);
}
