#!/usr/bin/env bats
# What a C program gets from the library, beside ledctl.

load helpers

# Builds ./program, which selects the device $1, makes the calls in CALLS, and prints what fails.
build_program() {
	cat >program.c <<-EOF
		#include <chipctl.h>
		#include <stdio.h>
		int main(int count, char **words)
		{
			struct chipctl_device *led = chipctl_new();
			int failed = count < 2 || chipctl_select(led, words[1]) < 0 || $1;

			if (failed)
				puts(chipctl_error(led));
			chipctl_free(led);
			return failed;
		}
	EOF
	cc -I"$ROOT/src" program.c -L"$BUILD" -lchipctl -Wl,-rpath,"$BUILD",--allow-shlib-undefined -o program
}

program() {
	"${ON_FAKE[@]}" ./program "$@"
}

# same_but_for ADVICE DEVICE COMMAND...: ledctl's message is the program's, and then the advice.
same_but_for() {
	local plain

	run -1 program "$2"
	plain=$output
	[[ $plain != *ledctl* && $plain != *"$1"* ]]
	run ! ledctl -d "${@:2}"
	[ "$output" = "ledctl: $plain$1" ]
}

@test "a C program keeps to the limits of the configuration that last drove the chip" {
	build_program 'chipctl_open(led) || chipctl_set_level(led, 36, CHIPCTL_LEVEL_MAX) || chipctl_commit(led)'
	fake plug 1 aw21036 34 2000
	printf '%s\n' '[device top]' 'chip = aw21036' 'bus = 1' 'rext = 2k' 'current = 5mA' >my.ini
	ledctl -c my.ini set top:1 255
	program aw21036@1
	lit_pins_are 1 34 '1 36'
	pin_is 1 34 36 on '> 4.8'
	pin_is 1 34 each peak_on '<= 5'
}

@test "only ledctl's messages advise its commands" {
	build_program 'chipctl_open(led) || chipctl_read_register(led, "nonesuch", &(uint16_t){0})'
	fake plug 1 aw21024 34
	fake plug 1 aw9120 2c
	same_but_for ", or run 'ledctl detect 1'" aw21036@1:35 set 1 on
	same_but_for ", or run 'ledctl detect 1'" aw21018@1:34,force=yes set 1 on
	same_but_for "; 'ledctl config' lists them" aw9120@1,nonesuch=1 set 1 on
	same_but_for "; 'ledctl reg list' names them" aw9120@1 reg read nonesuch
	run -1 program aw21036@1:1c
	output_has 'a write to a register reaches it'
	run -2 ledctl -d aw21036@1:1c off
	output_has "'reg write' reaches it"
}

@test "a pattern that is started before any level runs, or the program is told why not" {
	build_program 'chipctl_open(led) || chipctl_start_pattern(led, 7, (uint32_t[]){130, 0, 130, 0}, 0) ||
		chipctl_commit(led) || puts(chipctl_take_warning(led) ?: "none") < 0'
	fake plug 1 aw21036 34
	run -0 program aw21036@1
	output_has 'level'
}
