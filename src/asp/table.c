/* After the AW9120 datasheet V1.4, tables 1 and 4 to 6. */
#include "asp/table.h"

#include "util/text.h"

static const struct asp_field target = {"Addr", ASP_TARGET, 0, 8};
static const struct asp_field data = {"Addr", ASP_DATA_REGISTER, 0, 8};
static const struct asp_field byte = {"Im", ASP_BYTE, 0, 8};
static const struct asp_field level = {"Im", ASP_NUMBER, 0, 8};
static const struct asp_field rz = {"Rz", ASP_REGISTER, 8, 2};
static const struct asp_field rx = {"Rx", ASP_REGISTER, 2, 2};
static const struct asp_field ry = {"Ry", ASP_REGISTER, 0, 2};
static const struct asp_field interrupt = {"Int", ASP_NUMBER, 1, 1};
static const struct asp_field reset = {"Rst", ASP_NUMBER, 0, 1};
static const struct asp_field wait_unit = {"Pre", ASP_NUMBER, 10, 1};
static const struct asp_field wait_time = {"Time", ASP_NUMBER, 0, 10};
static const struct asp_field step_unit = {"Pre", ASP_NUMBER, 7, 1};
static const struct asp_field step_time = {"Im", ASP_NUMBER, 0, 6};
static const struct asp_field channel = {"Ch", ASP_CHANNEL, 8, 5};
static const struct asp_field direction_r = {"Dir", ASP_DIRECTION, 8, 1};
static const struct asp_field direction_i = {"Dir", ASP_DIRECTION, 13, 1};

#define FULL ASP_NO_SHORT_FORM

const struct asp_instruction asp_instructions[] = {
	{"JP", 0x0000, 0, FULL, {&target}, "go to $0"},
	{"NOP", 0x0100, 0x00ff, FULL, {NULL}, "do nothing"},
	{"JPZ", 0x0400, 0, FULL, {&target}, "go to $0 if zero"},
	{"JPNZ", 0x0500, 0, FULL, {&target}, "go to $0 unless zero"},
	{"JPS", 0x0600, 0, FULL, {&target}, "go to $0 if negative"},
	{"JPNS", 0x0700, 0, FULL, {&target}, "go to $0 unless negative"},
	{"LD", 0x0800, 0, FULL, {&rz, &byte}, "$0 = $1"},
	{"CMPI", 0x0c00, 0, FULL, {&rz, &byte}, "flags of $0 - $1"},
	{"ANDR", 0x1000, 0, FULL, {&rz, &byte}, "$0 = $0 & $1"},
	{"ORR", 0x1400, 0, FULL, {&rz, &byte}, "$0 = $0 | $1"},
	{"RDR", 0x1800, 0, FULL, {&rz, &data}, "$0 = $1"},
	{"WDR", 0x1c00, 0, FULL, {&rz, &data}, "$1 = $0"},
	{"ADDI", 0x2000, 0, FULL, {&rz, &byte}, "$0 = $0 + $1"},
	{"SUBI", 0x2400, 0, FULL, {&rz, &byte}, "$0 = $0 - $1"},
	{"ADDR", 0x2800, 0x00f0, ASP_FIRST_TWICE, {&rz, &rx, &ry}, "$0 = $1 + $2"},
	/* Table 6 repeats ADDR's opcode for this one; table 4 is taken to be right. */
	{"SUBR", 0x2c00, 0x00f0, ASP_FIRST_TWICE, {&rz, &rx, &ry}, "$0 = $1 - $2"},
	{"CMPR", 0x3000, 0x00f0, FULL, {&rx, &ry}, "flags of $0 - $1"},
	{"END",
	 0x3400,
	 0x00fc,
	 ASP_ALL_ZERO,
	 {&interrupt, &reset},
	 "stop; interrupt $0, rewind $1"},
	{"INTN_MASKOFF", 0x3600, 0x00ff, FULL, {NULL}, "allow the interrupt"},
	{"INTN_MASKON", 0x3700, 0x00ff, FULL, {NULL}, "hold back the interrupt"},
	{"WAITI", 0x3800, 0, FULL, {&wait_unit, &wait_time}, "wait $w"},
	{"SETPWMR", 0x4000, 0x0180, FULL, {&rx, &ry}, "channel $0 to level $1"},
	{"RAMPR", 0x4200, 0x0080, FULL, {&direction_r, &rx, &ry}, "channel $1 fades $0 by $2"},
	{"SETSTEPTMRR",
	 0x4400,
	 0x0100,
	 FULL,
	 {&step_unit, &rx, &ry},
	 "channel $1 steps every ($2 + 1) x $u"},
	{"SETSTEPTMRI",
	 0x8000,
	 0x0040,
	 FULL,
	 {&step_unit, &channel, &step_time},
	 "$1: a step is $s"},
	{"SETPWMI", 0xa000, 0, FULL, {&channel, &level}, "$0: level $1"},
	{"RAMPI", 0xc000, 0, FULL, {&direction_i, &channel, &level}, "$1: fade $0 by $2"},
	{0},
};

/* clang-format off */
const struct asp_kind_info asp_kinds[ASP_KIND_COUNT] = {
	[ASP_NUMBER] = {.noun = "number"},
	[ASP_BYTE] = {.noun = "number"},
	[ASP_TARGET] = {.noun = "label"},
	[ASP_REGISTER] = {"register", "RA, RB, RC or RD", {"RA", "RB", "RC", "RD"}},
	[ASP_DATA_REGISTER] = {"data register", "R1 to R8 (0 to 7) or GMSK1 to GMSK3 (13 to 15)",
		{"R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8", [13] = "GMSK1", "GMSK2", "GMSK3"}},
	[ASP_CHANNEL] = {"channel", "LED1 to LED20 (0 to 19), GROUP (30) or ALL (31)",
		{"LED1", "LED2", "LED3", "LED4", "LED5", "LED6", "LED7", "LED8", "LED9", "LED10",
		 "LED11", "LED12", "LED13", "LED14", "LED15", "LED16", "LED17", "LED18", "LED19",
		 "LED20", [30] = "GROUP", "ALL"}},
	[ASP_DIRECTION] = {"direction", "IN (1) or OUT (0)", {"OUT", "IN"}},
};
/* clang-format on */

const struct asp_instruction *asp_find_mnemonic(const char *mnemonic)
{
	/* Table 4's spelling. */
	if (same_word(mnemonic, "AUBI"))
		mnemonic = "SUBI";
	for (const struct asp_instruction *each = asp_instructions; each->mnemonic; each++)
		if (same_word(mnemonic, each->mnemonic))
			return each;
	return NULL;
}

const struct asp_instruction *asp_find_opcode(uint16_t word)
{
	for (const struct asp_instruction *each = asp_instructions; each->mnemonic; each++) {
		unsigned open = each->dont_care;

		for (size_t i = 0; each->fields[i]; i++)
			open |= asp_field_max(each->fields[i]) << each->fields[i]->shift;
		if ((word & ~open) == each->opcode)
			return each;
	}
	return NULL;
}

const char *asp_name_of(enum asp_kind kind, uint32_t value)
{
	return value < ARRAY_SIZE(asp_kinds->names) ? asp_kinds[kind].names[value] : NULL;
}

bool asp_field_takes(const struct asp_field *field, uint32_t value)
{
	if (asp_kinds[field->kind].choice)
		return asp_name_of(field->kind, value) != NULL;
	return value <= asp_field_max(field);
}
