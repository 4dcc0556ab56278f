#!/usr/bin/env bats
# breathe and blink on the chips' own engines.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers
load chip_helpers

value_is() {
	[ "$(ledctl -d "$device" get "$1")" = "$1 $2" ]
}

write_disks() {
	plug_in "$1"
	printf '%s\n' '[device top]' "chip = $chip" 'bus = 1' "address = $address" \
		'[light disk2]' 'channels = top:1' 'order = mono' \
		'[light disk3]' 'channels = top:4' 'order = mono' >ledd.ini
}

@test "a pattern goes on with a silent bus beside a steady pixel, until set takes it back" {
	for each in "${ENGINE_CHIPS[@]}"; do
		plug_in "$each"
		ledctl -d "$device" set rgb:2 red
		run -0 ledctl -d "$device" blink rgb:1 blue period=520ms
		[ -z "$output" ]
		pin_cycles "$address" 3
		bus_is_silent 1
		pin_is 1 "$address" 4 trough '> 6'
		ledctl -d "$device" set rgb:1 lime
		lit_pins_are 1 "$address" '2 4'
	done
}

@test "breathe ramps on each chip, and off ends it" {
	for each in "${ENGINE_CHIPS[@]}"; do
		plug_in "$each"
		ledctl -d "$device" breathe 1 on rise=2.08s on=0s fall=2.08s off=0s
		eventually pin_is 1 "$address" 1 duty '> 0.01 && duty < 0.9'
		ledctl -d "$device" off
		start_recording 1
		pin_is 1 "$address" each on '* duty == 0'
		run -0 ledctl -d "$device" status
		[[ $output != *running* ]]
	done
}

@test "times that the chip lacks are replaced by its nearest, with a note" {
	plug_in is31fl3196a:64
	run -0 ledctl -d "$device" blink 1 on on=100ms off=900ms
	output_has 'on=260ms'
	output_has 'engine=host'
}

@test "engine=chip leaves the counting to the chip, and returns" {
	plug_in aw21036:34
	ledctl -d "$device" blink 1 on period=1020ms repeat=300 engine=chip
	register_is 34 a4 0x01
	register_is 34 a5 0x2c
	ledctl -d "$device" blink 1 on period=260ms repeat=1 engine=chip
	eventually register_is 34 a1 0x05
	run -0 ledctl -d "$device" status
	output_has ended
	eventually value_is 1 0
}

@test "what a chip cannot do names engine=host, and writes nothing" {
	plug_in is31fl3196a:64
	ledctl -d "$device" set 2 on
	start_recording 1
	for words in 'blink 4 on repeat=3 engine=chip' 'blink 1 on' 'play spin engine=chip'; do
		# shellcheck disable=SC2086
		run -2 ledctl -d "$device" $words
		output_has 'engine=host'
	done
	run -2 ledctl -d "$device" set 4 on fade=1s engine=chip
	output_has 'these have it: aw9120'
	run -2 ledctl -d "$device,audio=on" blink 4 on
	output_has 'audio'
	nothing_was_written
}

@test "the AW9120 fades by itself with engine=chip" {
	plug_in aw9120:2c
	ledctl -d "$device" set 1 on fade=60s engine=chip
	start_recording 1
	eventually pin_is 1 2c 1 duty '> 0 && duty < 0.5'
	bus_is_silent 1
}

@test "set wins over a pattern in its three channels, and says so" {
	plug_in aw21018:20
	ledctl -d "$device" blink 1 on
	run -0 ledctl -d "$device" set 2 on
	output_has 'threes'
	lit_pins_are 1 20 '1 2'
}

@test "a second blink with other times leaves the first going" {
	for each in aw21036:34 aw9120:2c; do
		write_disks "$each"
		ledctl blink disk2 on period=520ms
		start_recording 1
		run -2 ledctl blink disk3 on period=300ms
		output_has 'engine=host'
		nothing_was_written
		ledctl blink disk3 on period=300ms engine=host repeat=1
		pin_is 1 "$address" 4 peak '> 1'
		pin_cycles "$address" 1
	done
}

@test "the IS31FL3196A has an engine for each of the two blinks, and ledd runs both on any chip" {
	write_disks is31fl3196a:64
	ledctl blink disk2 on period=520ms
	ledctl blink disk3 on period=1040ms
	register_is 64 1a 0x17
	register_is 64 1b 0x27
	write_disks aw21036:34
	start_ledd
	ledctl blink disk2 on
	ledctl blink disk3 on period=300ms
	pin_cycles 34 1
	pin_cycles 34 4
}
