/* How an AW210xx notices heat, a low supply, too small a resistor, and broken LEDs. */
#include "lib/sim/model.h"

#include <string.h>

enum {
	OSDE_MASK = 0x03,
	OSDE_SHORT = 0x02,
	OSDE_OPEN = 0x03
};

#define DETECTION_WAIT_US 2000
/* About 1 mA is recommended. Guess: this much is no longer about that. */
#define DETECTION_LIMIT_MA 5

static void set_bit(uint8_t *reg, uint8_t bit, bool value)
{
	*reg = (uint8_t)(value ? *reg | bit : *reg & ~bit);
}

/* Guesses: the sensor works in standby too, and TRST follows it whatever the percentage. */
static void watch_temperature(const struct sim_target *target)
{
	static const int roll_off_celsius[4] = {140, 120, 100, 90};
	const struct sim_aw210xx_family *family = target->family;
	struct sim_chip *chip = target->chip;
	struct sim_aw210xx *state = &chip->aw210xx;
	uint8_t *otcr = &target->registers[family->otcr];
	uint8_t *gcr = &target->registers[family->gcr];

	set_bit(otcr, SIM_OTCR_TRST, chip->celsius >= roll_off_celsius[*otcr & 3]);

	if (chip->celsius >= family->shutdown_celsius) {
		state->overheated = true;
	} else if (chip->celsius < family->release_celsius) {
		if (state->stopped_by_heat && chip->resumes_after_heat)
			set_bit(gcr, SIM_GCR_CHIPEN, true);
		state->overheated = state->stopped_by_heat = false;
	}

	if (!state->overheated || (*otcr & SIM_OTCR_OTDIS))
		return;
	set_bit(otcr, SIM_OTCR_OTST, true);
	if (!(*otcr & SIM_OTCR_OTPD) && (*gcr & SIM_GCR_CHIPEN)) {
		set_bit(gcr, SIM_GCR_CHIPEN, false);
		state->stopped_by_heat = true;
	}
}

/* Guess: the threshold applies to the full scale, and passing it only sets the status. */
static void watch_resistor(const struct sim_target *target)
{
	uint8_t *uvcr = &target->registers[target->family->uvcr];
	const double threshold_ma = *uvcr & SIM_UVCR_OCPTH ? 55 : 85;

	set_bit(uvcr, SIM_UVCR_OVER_CURRENT,
		!(*uvcr & SIM_UVCR_OCPD) && sim_aw210xx_full_scale_ma(target) > threshold_ma);
}

static unsigned detection_mode(const struct sim_target *target)
{
	return target->registers[target->family->osdcr] & OSDE_MASK;
}

static bool detecting(const struct sim_target *target)
{
	return detection_mode(target) >= OSDE_SHORT;
}

static bool all_forced(const struct sim_target *target)
{
	for (unsigned pin = 0; pin < target->part->pins; pin += target->family->pins_per_forced_bit)
		if (!sim_aw210xx_forced(target, pin))
			return false;
	return true;
}

static size_t result_bytes(const struct sim_target *target)
{
	return (target->part->pins + 7) / 8;
}

/* A short is a pin voltage near VDD or above it, which a good LED on a higher rail gives too. */
static uint8_t apparent_condition(const struct sim_chip *chip, unsigned pin)
{
	return chip->high_led_rail && chip->leds[pin] == SIM_LED_GOOD ? SIM_LED_SHORT
								      : chip->leds[pin];
}

/*
 * Guesses: a pin without current shows no fault, nor does any at a slower clock than the highest,
 * and the results stay after detection ends.
 */
static void watch_leds(const struct sim_target *target)
{
	uint8_t *results = &target->registers[target->family->osst];
	const uint8_t sought = detection_mode(target) == OSDE_OPEN ? SIM_LED_OPEN : SIM_LED_SHORT;

	if (!detecting(target) || target->chip->aw210xx.detecting_us < DETECTION_WAIT_US)
		return;

	memset(results, 0, result_bytes(target));
	if (target->registers[target->family->gcr] & SIM_GCR_CLKFRQ)
		return;
	for (unsigned pin = 0; pin < target->part->pins; pin++)
		if (apparent_condition(target->chip, pin) == sought &&
		    sim_aw210xx_forced(target, pin) && sim_aw210xx_light(target, pin).on_ma > 0)
			set_bit(&results[pin / 8], (uint8_t)(1U << pin % 8), true);
}

void sim_aw210xx_supervise(const struct sim_target *target)
{
	watch_temperature(target);
	watch_resistor(target);
	watch_leds(target);
}

void sim_aw210xx_dip(const struct sim_target *target)
{
	const struct sim_aw210xx_family *family = target->family;
	uint8_t *registers = target->registers;

	if (registers[family->uvcr] & SIM_UVCR_UVDIS)
		return;
	set_bit(&registers[family->uvcr], SIM_UVCR_UVST, true);
	if (!(registers[family->uvcr] & SIM_UVCR_UVPD))
		set_bit(&registers[family->gcr], SIM_GCR_CHIPEN, false);
}

void sim_aw210xx_time_detection(const struct sim_target *target, uint64_t elapsed_us)
{
	struct sim_aw210xx *state = &target->chip->aw210xx;

	if (all_forced(target))
		state->forced_us = sim_count_up(state->forced_us, elapsed_us, DETECTION_WAIT_US);
	if (detecting(target)) {
		state->detecting_us =
			sim_count_up(state->detecting_us, elapsed_us, DETECTION_WAIT_US);
		watch_leds(target);
	}
}

static void check_detection_start(const struct sim_target *target)
{
	/* With EN low the chip has no clock to tell how long the duty has been forced. */
	if (target->chip->aw210xx.forced_us < DETECTION_WAIT_US && !target->chip->enable_low)
		sim_violation(target, "open/short detection within 2 ms of forcing the duty");
	if (target->registers[target->family->gcr] & SIM_GCR_APSE)
		sim_violation(target, "open/short detection with auto power-save on");

	for (unsigned pin = 0; pin < target->part->pins; pin++) {
		if (sim_aw210xx_light(target, pin).on_ma > DETECTION_LIMIT_MA) {
			sim_violation(target, "open/short detection at over %d mA on pin %u",
				      DETECTION_LIMIT_MA, pin + 1);
			return;
		}
	}
}

void sim_aw210xx_check_detection_write(const struct sim_target *target, uint8_t reg,
				       uint8_t previous)
{
	struct sim_aw210xx *state = &target->chip->aw210xx;
	const bool new_mode =
		reg == target->family->osdcr && (previous & OSDE_MASK) != detection_mode(target);

	if (!new_mode && reg != target->family->sscr)
		return;
	if (new_mode)
		state->detecting_us = 0;

	if (!all_forced(target)) {
		state->forced_us = 0;
		if (detecting(target))
			sim_violation(target, "open/short detection without forced duty");
	} else if (new_mode && detecting(target)) {
		check_detection_start(target);
	}
}

void sim_aw210xx_check_detection_read(const struct sim_target *target, uint8_t reg)
{
	const uint8_t first = target->family->osst;

	if (reg >= first && reg < first + result_bytes(target) && detecting(target) &&
	    target->chip->aw210xx.detecting_us < DETECTION_WAIT_US && !target->chip->enable_low)
		sim_violation(target, "open/short results read within 2 ms of starting detection");
}
