/* What can be seen of a simulated chip, and what can be done to it. */
#pragma once

struct sim_pin {
	double on_ma;	   /* what the pin sinks while it is on; 0 if it never is */
	double duty;	   /* the part of the time that it is on, 0 to 1 */
	double peak_on_ma; /* the greatest on_ma since a test cleared the records */
	double peak_ma;	   /* the greatest on_ma * duty since then: a flash shows here */
	double trough_ma;  /* the least on_ma * duty since then: a dark gap shows here */
};

enum sim_fault {
	/* The argument of these three is a pin, from 1. A stored bus holds their numbers. */
	SIM_LED_GOOD,
	SIM_LED_OPEN,
	SIM_LED_SHORT,
	SIM_TEMPERATURE, /* argument: degrees Celsius, from now on */
	SIM_POWER_LOSS,	 /* off and on again, long enough ago to be ready */
	SIM_VOLTAGE_DIP, /* below the under-voltage threshold and back */
	SIM_UNPLUG,	 /* no answer and no light until SIM_REPLUG */
	SIM_REPLUG,	 /* back on the bus, with its power-on values */
	SIM_ENABLE_PIN,	 /* argument: the level on EN, PDN or SDB */
};
