#!/usr/bin/env bats
# Separate commands build on each other: levels, settings, and chips that lost power in between.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers

@test "a second process leaves the first one's channel lit, without a flicker" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
		ledctl -d "$device" set 1 255
		start_recording 1
		ledctl -d "$device" set 2 255
		lit_pins_are 1 "$address" '1 2'
		pin_is 1 "$address" 1 trough '> 6.9'
	done
}

@test "after a power loss, the next set brings back the levels and the current" {
	for each in "${CHIPS[@]}"; do
		plug_in_for 15 "$each"
		ledctl -d "$device,$limit" set 1 255
		fake inject 1 "$address" power-loss
		lit_pins_are 1 "$address" ''
		ledctl -d "$device" set 2 255
		lit_pins_are 1 "$address" '1 2'
		pin_is 1 "$address" 1 on '> 13.9'
		pin_is 1 "$address" each peak_on '<= 15'
	done
}

@test "repeating a set after a power loss lights the chip again" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
		ledctl -d "$device" set 1 255
		fake inject 1 "$address" power-loss
		ledctl -d "$device" set 1 255
		lit_pins_are 1 "$address" 1
	done
}

@test "a setting comes from the command, else the file, else the last command, else its default" {
	plug_in is31fl3196a:64
	ledctl -d "$device" set 1 255
	pin_is 1 64 1 on '== 10'
	ledctl -d "$device,current=20mA" set 1 255
	ledctl -d "$device" set 2 255
	pin_is 1 64 2 on '== 20'
	printf '%s\n' '[device side]' 'chip = is31fl3196a' 'bus = 1' 'current = 5mA' >ledd.ini
	ledctl -d "$device" set 1 255
	pin_is 1 64 1 on '== 5'
	ledctl -d "$device,current=30mA" set 1 255
	pin_is 1 64 1 on '== 30'
	ledctl -d side set 1 255
	pin_is 1 64 1 on '== 5'
}

@test "gamma and order are remembered, each apart from the other" {
	plug_in aw21036:34
	ledctl -d "$device,gamma=1" set 36 128
	ledctl -d "$device,order=bgr" off 36
	ledctl -d "$device" set rgb:1 800000
	lit_pins_are 1 34 3
	pin_is 1 34 3 duty '== 0.5'
}

@test "a chip is remembered by bus and address, however they are spelt" {
	fake plug 1 is31fl3196a 64
	fake plug 1 is31fl3196a 65
	fake plug 2 is31fl3196a 64
	ledctl -d is31fl3196a@1,current=20mA set 1 255
	for other in IS31FL3196A@/dev/i2c-1:0x64 is31fl3196a@1:65 is31fl3196a@2; do
		ledctl -d "$other" set 2 255
	done
	lit_pins_are 1 64 '1 2'
	lit_pins_are 1 65 2
	lit_pins_are 2 64 2
	pin_is 1 64 2 on '== 20'
	pin_is 2 64 2 on '== 10'
}

@test "a refused command's settings are not remembered" {
	plug_in is31fl3196a:64
	run -2 ledctl -d "$device,current=40mA" set 7 255
	ledctl -d "$device" set 1 255
	pin_is 1 64 1 on '== 10'
}

@test "with nothing remembered, the light on a readable chip is adopted" {
	for each in aw21036:34 aw21024:30 aw21018:20; do
		plug_in "$each"
		ledctl -d "$device" set 1 255
		rm run/*.state
		ledctl -d "$device" set 2 255
		lit_pins_are 1 "$address" '1 2'
	done
}

@test "a damaged state file is reported, and the command still works" {
	plug_in aw21036:34
	ledctl -d "$device" set 1 255
	truncate -s 40 run/*.state
	run -0 ledctl -d "$device" set 2 255
	output_has damaged
	lit_pins_are 1 34 '1 2'
}

@test "get fed back to set 100 times while dimmed changes nothing" {
	write_ring aw21036:34 'brightness = 30%'
	ledctl set ring:1 ff8801 ring:2 03407f top:7 77
	pin_is 1 34 1 average '< 7'
	pins=$(fake pins 1 34 | cut -d ' ' -f 1-4)
	for _ in {1..100}; do
		# shellcheck disable=SC2046 # each line is a target and a value
		ledctl set $(ledctl get ring+top:7)
	done
	[ "$(ledctl get ring+top:7)" = $'ring:1 ff8801\nring:2 03407f\ntop:7 77' ]
	[ "$(fake pins 1 34 | cut -d ' ' -f 1-4)" = "$pins" ]
}

@test "get gives back what was asked for on each chip, with ledd too" {
	for each in "${CHIPS[@]}"; do
		write_ring "$each" 'brightness = 30%'
		ledctl set ring:1 ff8801 ring:2 03407f
		[ "$(ledctl get ring)" = $'ring:1 ff8801\nring:2 03407f' ]
		start_ledd
		ledctl set ring:1 03407f ring:2 ff8801
		[ "$(ledctl get ring)" = $'ring:1 03407f\nring:2 ff8801' ]
		stop_ledd
	done
}
