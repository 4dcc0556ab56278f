/* The functions of the table in source.c. struct source_kind says what each kind of them does. */
#pragma once

#include "machine/probe.h"

/* read_disk.c */
/* Finds the kernel's name of a disk that is given as lsblk names it, or by a path in /dev. */
void disk_name(const struct probe *probe, const char *given, char name[SOURCE_NAME_SIZE]);
int disk_find(struct probe *probe, struct error *error);
int disk_read(struct probe *probe, struct reading *reading);
void disk_list(const struct probe *probe, struct error *names);
int raid_find(struct probe *probe, struct error *error);
int raid_read(struct probe *probe, struct reading *reading);

/* read_net.c */
int net_find(struct probe *probe, struct error *error);
int net_read(struct probe *probe, struct reading *reading);
void net_list(const struct probe *probe, struct error *names);
int speed_find(struct probe *probe, struct error *error);
int speed_read(struct probe *probe, struct reading *reading);

/* read_usage.c */
int cpu_find(struct probe *probe, struct error *error);
int cpu_read(struct probe *probe, struct reading *reading);
int memory_find(struct probe *probe, struct error *error);
int memory_read(struct probe *probe, struct reading *reading);

/* read_space.c */
int space_read(struct probe *probe, struct reading *reading);

/* read_temperature.c */
int temperature_find(struct probe *probe, struct error *error);
int temperature_read(struct probe *probe, struct reading *reading);
void temperature_list(const struct probe *probe, struct error *names);

/* read_power.c */
int battery_find(struct probe *probe, struct error *error);
int battery_read(struct probe *probe, struct reading *reading);
void battery_list(const struct probe *probe, struct error *names);
int under_voltage_find(struct probe *probe, struct error *error);
int under_voltage_read(struct probe *probe, struct reading *reading);

/* read_file.c */
int file_read(struct probe *probe, struct reading *reading);

/* schedule.c */
int clock_read(struct probe *probe, struct reading *reading);

/* read_unit.c */
int unit_read(struct probe *probe, struct reading *reading);
void unit_list(const struct probe *probe, struct error *names);
