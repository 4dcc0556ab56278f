/* The AW9120: its registers, and the programs that are made for its sequencer. */
#pragma once

#include "lib/chips/common/driver.h"

enum {
	IDRST = 0x00,
	GCR = 0x01,
	LER = 0x50,
	LCR = 0x52,
	PMD = 0x53,
	RMD = 0x54,
	CTRS = 0x55,
	IMAX = 0x57,
	LISR = 0x5e,
	SADDR = 0x5f,
	CMDR = 0x61,
	WPR = 0x7d,
	WADDR = 0x7e,
	WDATA = 0x7f,
};

/* Places in the shadow that are no registers: each channel's level, and the program's checksum. */
#define SHADOW_LEVEL 0x80U
#define SHADOW_CHECKSUM SHADOW_NOTES

#define CHANNELS 20U
#define IMAX_STEP_UA 3500U
#define IMAX_HIGHEST 7U
#define GCR_LEDE 0x0001U
#define LCR_CURVE 0x0003U
#define LCR_LINEAR 0x0002U
#define LCR_SRAM_RESET 0x0100U

enum {
	RMD_HOLD,
	RMD_STEP,
	RMD_RUN,
	RMD_REPEAT
};

/* Instructions for one channel, which goes in bits 12-8. */
#define SETSTEPTMRI 0x8000U
#define SETPWMI 0xa000U
#define RAMPI_DOWN 0xc000U
#define RAMPI_UP 0xe000U
#define OPCODE 0xe000U
#define ALL_CHANNELS 0x1fU

#define JP 0x0000U
/* Times are in ticks of half a millisecond. */
#define TICKS_PER_MS 2U

extern const struct driver aw9120_driver;

/* Returns the operand of SETSTEPTMRI with which `steps` take at most `time_ms`, or the fastest. */
unsigned aw9120_step_time(uint32_t time_ms, unsigned steps);
unsigned aw9120_slower_step(unsigned operand);
uint32_t aw9120_step_ticks(unsigned operand);
/* Returns the RAMPI between two levels, without its channel. */
unsigned aw9120_ramp_word(unsigned from, unsigned to);
void aw9120_fit_times(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES]);
/* Makes the program for the wanted pattern. Returns false if it does not fit in the memory. */
bool aw9120_generate(const struct wanted *wanted, struct program *program);
/* Appends an end wherever the program could run past its last word, as far as there is room. */
void aw9120_close_program(struct program *program);
/* Appends a word. Once the memory is full, only `count` grows, so that the overflow shows. */
void aw9120_emit(struct program *program, unsigned word);
void aw9120_emit_wait(struct program *program, uint32_t time_ms);

/* Fails with -EINVAL under a logarithmic curve, which patterns and animations do not allow for. */
int aw9120_check_curve(const struct wanted *wanted, struct error *error);
int aw9120_compile(const struct wanted *wanted, const struct chipctl_animation *animation,
		   const uint16_t *duty, uint64_t dark, struct program *program,
		   struct error *error);
