#!/usr/bin/env bats
# config, reg, and the budget's share of the modes.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers
load chip_helpers

@test "config changes a lit chip at once, and is remembered through a reset" {
	plug_in aw21036:34
	ledctl -d "$device" set 1 on
	run -0 ledctl -d "$device" config pwm-frequency=32kHz Spread_Spectrum=15%
	[ -z "$output" ]
	register_is 34 00 0x11
	register_is 34 78 0x14
	lit_pins_are 1 34 1
	ledctl -d "$device" reset
	lit_pins_are 1 34 ''
	ledctl -d "$device" set 2 on
	lit_pins_are 1 34 2
	register_is 34 78 0x14
	run -0 ledctl -d "$device" config spread-spectrum
	[ "$output" = 'spread-spectrum = 15%' ]
	ledctl -d "$device" config spread-spectrum=default
	register_is 34 78 0x00
}

@test "what config prints is a device section that gives the same settings" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
		: >ledd.ini
		ledctl -d "$device" config >listed
		printf '%s\n' '[device top]' "chip = $chip" 'bus = 1' | cat - listed >ledd.ini
		ledctl config | diff listed -
	done
}

@test "a bad value lists the good ones, a missing function the chips that have it" {
	plug_in aw21018:20
	run -2 ledctl -d "$device" config slew-rise=6ns slew-fall=2ns
	output_has '1ns, 3ns, 6ns, 10ns'
	run -2 ledctl -d "$device" config white-balance=100%/80%/70%
	output_has 'these have it: aw21036, aw21024'
	run -2 ledctl -d "$device" config audio=on
	output_has 'these have it: is31fl3196a'
	run -2 ledctl -d "$device" asp stop
	output_has 'these have it: aw9120'
	bus_is_silent 1
	run -0 ledctl -d "$device" config slew-rise
	output_has 1ns
}

@test "config refuses what the configuration sets, and a mode that would stop a pattern" {
	write_ring aw21036:34
	run -2 ledctl config current=20mA
	output_has 'set in the configuration'
	ledctl blink ring:1 red period=260ms
	run -2 ledctl config rgb-mode=on
	output_has 'end the pattern first'
	run -0 ledctl config rgb-mode
	output_has off
	pin_cycles 34 1
}

@test "registers and fields go by name" {
	plug_in aw21036:34
	ledctl -d "$device" reg write gcr.clkfrq 5
	ledctl -d "$device" reg write GCCR 0x21
	[ "$(ledctl -d "$device" reg read GCR)" = 0x50 ]
	[ "$(ledctl -d "$device" reg read GCR.CLKFRQ)" = 0x05 ]
	[ "$(ledctl -d "$device" reg read 0x6e)" = 0x21 ]
	run -2 ledctl -d "$device" reg read GCR.ENABLE
	output_has 'APSE, CLKFRQ, CHIPEN'
	run -2 ledctl -d is31fl3196a@1 reg dump
	output_has 'cannot be read'
	plug_in aw9120:2c
	[ "$(ledctl -d "$device" reg read IDRST)" = 0xb223 ]
	ledctl -d "$device" config write-protect=on
	run -2 ledctl -d "$device" reg write LER1 1
	output_has 'write-protect=off'
}

@test "GRPR can be written by hand, though the datasheet and so the model call it read-only" {
	# shellcheck disable=SC2034 # for the teardown
	FORBIDDEN_OK=1
	plug_in aw9120:2c
	ledctl -d "$device" reg write GRPR.GS 3
	[[ $(data_writes 1) == *'2c w 6e 00 0c' ]]
}

@test "dump decodes fields, and spares the registers that clear unless asked" {
	plug_in aw21018:20
	ledctl -d "$device" set 1 on
	run -0 ledctl -d "$device" reg dump
	output_has 'PWMRES=3 CHIPEN=1'
	[[ $output != *UVCR* && $output != *OTCR* && $output != *PATGO* ]]
	register_is 20 60 0x10
	run -0 ledctl -d "$device" --json reg dump --all
	json_is '.registers[] | select(.name == "UVCR").fields.PUST == 1'
	register_is 20 60 0x00
	run -0 ledctl -d "$device" status
	output_has power-on
}

@test "the broadcast address needs force, and takes only reg write" {
	plug_in aw21036:34
	plug_in aw21024:30
	run -2 ledctl -d aw21036@1:0x1c reg write GCCR 7
	output_has broadcast
	for words in 'set 1 on' 'reg read GCCR' 'reg dump' reset sleep wake status diagnose identify; do
		# shellcheck disable=SC2086
		run -2 ledctl -d aw21036@1:0x1c,force=yes $words </dev/null
		output_has broadcast
	done
	bus_is_silent 1
	ledctl -d aw21036@1:0x1c,force=yes reg write GCCR 7
	register_is 34 6e 0x07
	register_is 30 6e 0x07
}

@test "under ledd, settings and registers can be read but not changed" {
	write_ring aw21018:20
	sed -i 's/^current.*/&\nsingle-byte = on/' ledd.ini
	start_ledd
	ledctl set ring:1 red
	run -0 ledctl config single-byte
	output_has on
	[ "$(ledctl reg read GCR2.SBMD)" = 0x01 ]
	run -0 ledctl reg dump
	output_has 'SBMD=1'
	start_recording 1
	for words in 'reg write GCCR 1' reset sleep 'sleep deep' wake 'config slew-rise=6ns'; do
		# shellcheck disable=SC2086
		run -2 ledctl $words
		output_has 'ledd holds this chip'
	done
	run -1 ledctl -d aw21018@1:0x1c,force=yes reg write GCCR 1
	output_has 'in use by ledd'
	nothing_was_written
}

@test "forced-duty channels count fully towards the budget" {
	write_ring aw21018:20 'budget = 100mA'
	ledctl config force-duty=1-6
	ledctl set top:1-6 1 top:7-18 on
	pin_is 1 20 1 average '> 14.8'
	pin_is 1 20 7 average '> 0'
	total_is 20 '<= 100'
	run -2 ledctl config force-duty=all
	total_is 20 '<= 100'
}

@test "audio channels count fully towards the budget" {
	plug_in aw21036:34
	write_ring is31fl3196a:64 'budget = 100mA' '[device side]' 'chip = aw21036' 'bus = 1'
	ledctl -d top config audio=on
	ledctl set top:1-6 1 side:1-36 on
	total_is 64 '> 89'
	total_is 34 '<= 10'
	pin_is 1 34 1 average '> 0'
}
