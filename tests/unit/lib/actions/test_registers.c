/* Registers and fields by name, against the datasheets' register lists; and the broadcast. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rig/fixture.h"

/* A register is "NAME=ADDRESS", and its fields follow as ".NAME=MASK". All is hex. */
#define AW_PROTECTION ".TROF=c0 .TRST=20 .OTST=10 .OTPD=8 .OTDIS=4 .TRTH=3 "
#define AW2103X(pie, pwmdis, threshold)                                                            \
	"GCR=00 .APSE=80 .CLKFRQ=70 .CHIPEN=1 UPDATE=49 GCCR=6e .GCC=ff PHCR=70 .PDE=80 .PIE=" pie \
	" OSDCR=71 .OTH=8 .STH=4 .OSDE=3 OTCR=77 " AW_PROTECTION "SSCR=78 .PWMDIS=" pwmdis         \
	" .SSE=10 .SSR=c .CLT=3 UVCR=79 .REXT_ST=c0 .UVST=20 .PORST=10 ." threshold                \
	"=8 .OCPD=4 .UVPD=2 .UVDIS=1 GCR2=7a .RGBMD=1 GCR4=7c .SRR=4 .SRF=3 VER=7e RESET=7f "      \
	"WBR=90 WBG=91 WBB=92 PATCFG=a0 .SWITCH=8 .RAMPE=4 .PATMD=2 .PATEN=1 PATGO=a1 .ENDFLAG=4 " \
	".PATST=2 .RUN=1 PATT0=a2 .T0=f0 .T1=f PATT1=a3 .T2=f0 .T3=f PATT2=a4 .LE=c0 .LB=30 "      \
	".RPT=f PATT3=a5 FADEH=a6 FADEL=a7 GCOLR=a8 GCOLG=a9 GCOLB=aa GCFG0=ab .GE=ff GCFG1=ac "   \
	".GCOLDIS=10 "

/* Gives the list for a run of registers alike, whose names go on from `number`. */
static void add_run(char *list, size_t size, const char *stem, int digits, const char *suffix,
		    unsigned number, unsigned count, unsigned address, unsigned stride,
		    const char *fields)
{
	for (unsigned i = 0; i < count; i++) {
		const size_t used = strlen(list);

		snprintf(list + used, size - used, " %s%0*u%s=%x %s", stem, digits, number + i,
			 suffix, address + i * stride, fields);
	}
}

#define RUN(list, ...) add_run(list, sizeof(list), __VA_ARGS__)

static struct chipctl_register_info find(const struct chipctl_device *device, const char *name)
{
	struct chipctl_register_info info = {0};

	for (unsigned i = 0; chipctl_register_at(device, i, &info); i++)
		if (strcmp(info.name, name) == 0)
			return info;
	fail_msg("there is no register %s", name);
	return info;
}

static unsigned mask_of(const struct chipctl_register_info *info, const char *name)
{
	for (const struct chipctl_field *field = info->fields; field && field->name; field++)
		if (strcmp(field->name, name) == 0)
			return field->mask;
	return 0;
}

/* The chip has these names, and no others. */
static void check_names(struct fixture *fixture, const char *chip, char *list)
{
	const struct chipctl_device *device = fixture_start(fixture, chip, "");
	struct chipctl_register_info info = {0};
	char *rest = NULL;
	int unmatched = 0;

	for (char *name = strtok_r(list, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
		char *number = name + strcspn(name, "=");

		*number++ = '\0';
		if (*name != '.')
			info = find(device, name);
		if ((*name == '.' ? mask_of(&info, name + 1) : info.address) !=
		    strtoul(number, NULL, 16))
			fail_msg("%s: %s of %s is not %s", chip, name, info.name, number);
		unmatched--;
	}
	for (unsigned i = 0; chipctl_register_at(device, i, &info); i++, unmatched++)
		for (const struct chipctl_field *field = info.fields; field && field->name; field++)
			unmatched++;
	assert_int_equal(unmatched, 0);
}

static void the_aw21036_and_aw21024_have_the_datasheets_names(void **state)
{
	char large[4096] = AW2103X("3f", "e0", "OCPH") ".GE=f";
	char small[4096] = AW2103X("f", "60", "OCPTH");

	RUN(large, "BR", 1, "", 0, 36, 0x01, 1, "");
	RUN(large, "COL", 1, "", 0, 36, 0x4a, 1, "");
	RUN(large, "OSST", 1, "", 0, 5, 0x72, 1, "");
	check_names(*state, "aw21036", large);
	RUN(small, "BR", 1, "", 0, 24, 0x01, 1, "");
	RUN(small, "COL", 1, "", 0, 24, 0x4a, 1, "");
	RUN(small, "OSST", 1, "", 0, 3, 0x72, 1, "");
	check_names(*state, "aw21024", small);
}

static void the_aw21018_has_the_datasheets_names(void **state)
{
	char list[4096] =
		"GCR=20 .APSE=80 .CLKFRQ=70 .PWMRES=6 .CHIPEN=1 UPDATE=45 GCCR=58 .GCC=ff PHCR=59 "
		".PDE=80 .PINVTE=3f OSDCR=5a .OTH=8 .STH=4 .OSDE=3 OTCR=5e " AW_PROTECTION
		"SSCR=5f .DCPWM=e0 .SSE=10 .SSR=c .CLT=3 UVCR=60 .REXT_ST=c0 .UVST=20 .PUST=10 "
		".OCPTH=8 .OCPD=4 .UVPD=2 .UVDIS=1 GCR2=61 .BSDIS=10 .UDMD=c .SBMD=2 .RGBMD=1 "
		"GCR3=62 .APS2E=8 .SRR=4 .SRF=3 RESET=70 PATCFG=80 .SWITCH=8 .RAMPE=4 .PATMD=2 "
		".PATE=1 PATGO=81 .PATIS=4 .PATST=2 .RUN=1 PATT0=82 .T0=f0 .T1=f PATT1=83 .T2=f0 "
		".T3=f PATT2=84 .LE=c0 .LB=30 .RPT=f PATT3=85 GBRH=86 GBRL=87 GSLR=88 GSLG=89 "
		"GSLB=8a GCFG=8b .GSLDIS=40 .GE=3f";

	RUN(list, "BR", 2, "L", 0, 18, 0x21, 2, "");
	RUN(list, "BR", 2, "H", 0, 18, 0x22, 2, "");
	RUN(list, "SL", 2, "", 0, 18, 0x46, 1, "");
	RUN(list, "OSST", 1, "", 0, 3, 0x5b, 1, "");
	check_names(*state, "aw21018", list);
}

static void the_aw9120_has_the_datasheets_names(void **state)
{
	char list[4096] =
		"IDRST=0 GCR=1 .LEDE=1 LER1=50 LER2=51 LCR=52 .SRMINI=100 .LIRMD=c0 .LIE=8 .FREQ=4 "
		".LOGLIN=3 PMD=53 .PROGMD=3 RMD=54 .RUNMD=3 CTRS1=55 CTRS2=56 LISR=5e .LIS=1 "
		"SADDR=5f PCR=60 .PC=ff CMDR=61 RA=62 RB=63 RC=64 RD=65 GRPR=6e .GS=7fc WPR=7d "
		".WPW=ff00 WADDR=7e WDATA=7f";
	char fields[96];

	for (unsigned i = 0; i < 5; i++) {
		snprintf(fields, sizeof(fields), ".IMAX%u=7 .IMAX%u=70 .IMAX%u=700 .IMAX%u=7000",
			 4 * i + 1, 4 * i + 2, 4 * i + 3, 4 * i + 4);
		RUN(list, "IMAX", 1, "", i + 1, 1, 0x57 + i, 1, fields);
	}
	RUN(list, "R", 1, "", 1, 8, 0x66, 1, "");
	check_names(*state, "aw9120", list);
}

static void the_is31fl3196a_has_the_datasheets_addresses_and_fields(void **state)
{
	char list[4096] =
		"SHUTDOWN=0 .SSD=1 LEDCTRL=1 .OUT1=1 .OUT2=2 .OUT3=4 .OUT4=10 .OUT5=20 .OUT6=40 "
		"CONFIG1=3 .RGB2=20 .RGB1=10 .AE=4 .AGCE=2 .AGCM=1 CONFIG2=4 .CM=80 .CS=70 .AGS=7 "
		"RAMP=5 .RM=30 .HT=3 MARK=6 .BME=10 .CSS=7 UPDATE=10 TIME_UPDATE=26 RESET=ff";

	RUN(list, "PWM", 1, "", 1, 6, 0x07, 1, "");
	RUN(list, "T0_OUT", 1, "", 1, 6, 0x11, 1, ".B=30 .A=f");
	RUN(list, "T123_RGB", 1, "", 1, 2, 0x1a, 1, ".DT=80 .B=70 .A=7");
	RUN(list, "T4_OUT", 1, "", 1, 6, 0x1d, 1, ".B=30 .A=f");
	check_names(*state, "is31fl3196a", list);
}

static void a_field_is_written_and_read_in_its_place(void **state)
{
	struct fixture *fixture = *state;
	struct chipctl_device *device = fixture_start(fixture, "aw21036", "spread-period=660us");
	uint16_t value = 0;

	fixture_show(fixture, 1, 1);
	assert_done(fixture, chipctl_write_register(device, "sscr.ssr", 2));
	assert_int_equal(fixture_peek(fixture, 0x78), 0x0b);
	assert_done(fixture, chipctl_read_register(device, "SSCR.SSR", &value));
	assert_int_equal(value, 2);
	assert_refused(fixture, chipctl_write_register(device, "SSCR.SSR", 4), "0 to 0x3");
	assert_refused(fixture, chipctl_write_register(device, "VER", 0), "only be read");
	assert_refused(fixture, chipctl_read_register(device, "UPDATE", &value), "only be written");
	assert_refused(fixture, chipctl_read_register(device, "0x30", &value), "force=yes");

	device = fixture_start(fixture, "aw9120", "");
	assert_done(fixture, chipctl_write_register(device, "IMAX2.IMAX8", 5));
	assert_string_equal(fixture->writes, "58:50,00");
}

static void the_broadcast_address_takes_only_register_writes(void **state)
{
	struct fixture *fixture = *state;
	uint16_t value = 0;
	unsigned flags = 0;

	fixture_start(fixture, "aw21036", "");
	assert_true(sim_plug(fixture->sim, "aw21024", 0x30, 0, fixture->now) >= 0);

	struct chipctl_device *device = fixture_reopen(fixture, "address=0x1c,force=yes");

	fixture_clear(fixture);
	assert_refused(fixture, chipctl_set_level(device, 1, 1), "broadcast");
	assert_refused(fixture, chipctl_commit(device), "broadcast");
	assert_refused(fixture, chipctl_reset(device), "broadcast");
	assert_refused(fixture, chipctl_sleep(device), "broadcast");
	assert_refused(fixture, chipctl_status(device, &flags), "broadcast");
	assert_refused(fixture, chipctl_read_register(device, "GCCR", &value), "broadcast");
	assert_refused(fixture, chipctl_write_register(device, "GCR.CHIPEN", 1), "broadcast");
	assert_int_equal(fixture->transfers, 0);

	assert_done(fixture, chipctl_write_register(device, "GCCR", 0x21));
	assert_int_equal(fixture->transfers, 1);
	assert_int_equal(sim_peek(fixture->sim, 0x34, 0x6e, fixture->now), 0x21);
	assert_int_equal(sim_peek(fixture->sim, 0x30, 0x6e, fixture->now), 0x21);
}

static void an_aw21018_can_be_deaf_to_the_broadcast(void **state)
{
	static const uint8_t write[] = {0x58, 0x01};
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw21018", "broadcast=off");
	fixture_show(fixture, 1, 1);
	assert_true(sim_write(fixture->sim, 0x1c, write, sizeof(write), fixture->now) < 0);
	fixture_reopen(fixture, "broadcast=on");
	fixture_show(fixture, 1, 1);
	assert_true(sim_write(fixture->sim, 0x1c, write, sizeof(write), fixture->now) >= 0);
	assert_int_equal(fixture_peek(fixture, 0x58), 0x01);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(the_aw21036_and_aw21024_have_the_datasheets_names),
		FIXTURE_TEST(the_aw21018_has_the_datasheets_names),
		FIXTURE_TEST(the_aw9120_has_the_datasheets_names),
		FIXTURE_TEST(the_is31fl3196a_has_the_datasheets_addresses_and_fields),
		FIXTURE_TEST(a_field_is_written_and_read_in_its_place),
		FIXTURE_TEST(the_broadcast_address_takes_only_register_writes),
		FIXTURE_TEST(an_aw21018_can_be_deaf_to_the_broadcast),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
