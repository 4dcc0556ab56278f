/*
 * What only tests do with a simulated bus: look inside it, and give its chips other traits. With
 * the rig, a bus also takes the part "24c02": an EEPROM, to which every write is a violation.
 */
#pragma once

#include "lib/sim/sim.h"

/* These go on from enum sim_fault, so that one call takes either. */
enum {
	/* argument: 1 if cooling is to set CHIPEN again, as the AW21018 may do */
	SIM_RESUME_AFTER_HEAT = SIM_ENABLE_PIN + 1,
	/* AW210xx. argument: 1 if the LEDs hang on a higher rail than VDD */
	SIM_HIGH_LED_RAIL,
	/*
	 * AW210xx. argument: 1 if reading UVCR is to clear its control bits too, and RUN, the slew
	 * rates, and CHIPEN in auto power-save are to read as 0. The datasheets allow all of that.
	 */
	SIM_HARSH_READS,
	/* argument: the percentage, -10 to 10, by which the chip's clock runs fast from now on */
	SIM_CLOCK_ERROR,
	SIM_READINGS, /* argument: bits of enum sim_reading */
	/* AW210xx. argument: what its ID reads as from now on, as a related part's would; not 0 */
	SIM_OTHER_ID,
	SIM_OTHER_VERSION, /* any value for VER, which only the AW21036 and AW21024 have */
};

size_t sim_bus_size(void);
/* Like sim_inject(), for a fault or for one of the traits above. */
int sim_alter(struct sim_bus *bus, uint8_t address, int change, int argument, uint64_t now_us);
/* Returns a register's value, without the side effects of reading it. */
int sim_peek(struct sim_bus *bus, uint8_t address, uint8_t reg, uint64_t now_us);

/* A violation is something that a datasheet forbids. The first one's text is "" if none. */
unsigned sim_violation_count(const struct sim_bus *bus);
const char *sim_first_violation(const struct sim_bus *bus);
/* Forgets the violations, and starts the peaks and troughs anew from the present light. */
void sim_clear_records(struct sim_bus *bus, uint64_t now_us);
