/* Random faults of the chips and the buses. */
#pragma once

#include "rig/world.h"

/* A reset between two writes of a diagnosis cannot help breaking its sequence. */
void faults_begin(bool cuts_power_between_writes);
void faults_strike_chip(unsigned board);
void faults_strike_bus(unsigned bus);
/* Leaves every chip plugged in and cool, and every bus sound. */
void faults_end(void);
