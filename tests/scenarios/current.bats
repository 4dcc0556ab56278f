#!/usr/bin/env bats
# What the pins carry: the current limit, the resistor, gamma and wiring.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers

@test "current is rounded down to a step of the chip" {
	for each in aw21036:34=11.92 aw21024:30=11.92 aw21018:20=11.84 aw9120:2c=10.5 is31fl3196a:64=10; do
		plug_in "${each%=*}"
		ledctl -d "$device,current=12mA" set all on
		pin_is 1 "$address" each on ">= ${each#*=}"
		pin_is 1 "$address" each peak_on '<= 12'
	done
}

@test "a sleeping chip's old levels and current never show" {
	for each in 'aw21036:34 0x00' 'aw21024:30 0x00' 'aw21018:20 0x20' 'is31fl3196a:64 0x00'; do
		plug_in "${each% *}"
		ledctl -d "$device,current=20mA" set all on
		i2c_tool i2cset -y 1 "0x$address" "${each#* }" 0
		rm run/*.state
		start_recording 1
		ledctl -d "$device,current=5mA" set 1 255
		lit_pins_are 1 "$address" 1
		pin_is 1 "$address" 2 peak '== 0'
		pin_is 1 "$address" each peak_on '<= 5'
	done
}

@test "a disabled AW9120's old current never shows" {
	plug_in aw9120:2c
	ledctl -d "$device,current=24.5mA" set all on
	i2c_tool i2cset -y 1 0x2c 0x01 0 0 i
	rm run/*.state
	start_recording 1
	ledctl -d "$device,current=3.5mA" set 1 255
	pin_is 1 2c 1 peak_on '== 3.5'
	pin_is 1 2c 2 peak '== 0'
}

@test "a lower current takes hold before another pin lights" {
	for each in "${ENGINE_CHIPS[@]}"; do
		plug_in "$each"
		ledctl -d "$device,current=20mA" set 1 255
		ledctl -d "$device,current=5mA" set 2 255
		pin_is 1 "$address" each on '<= 5'
		pin_is 1 "$address" 2 peak_on '<= 5'
		lit_pins_are 1 "$address" '1 2'
	done
}

@test "currents follow rext" {
	for each in aw21036:34 aw21024:30 aw21018:20; do
		fake plug 1 "${each%:*}" "${each#*:}" 2200
		ledctl -d "${each%:*}@1,rext=2k2,current=15mA" set 1 255
		pin_is 1 "${each#*:}" 1 on '> 14.7'
		pin_is 1 "${each#*:}" 1 peak_on '<= 15'
	done
}

@test "half the level is a fifth of the light, and half of it with gamma 1" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
		ledctl -d "$device" set 1 128 2 1
		pin_is 1 "$address" 1 duty '> 0.21 && duty < 0.23'
		lit_pins_are 1 "$address" '1 2'
		ledctl -d "$device,gamma=1" set 1 128
		pin_is 1 "$address" 1 duty '> 0.49 && duty < 0.51'
	done
}

@test "the AW21018 dims below an 8-bit step by default" {
	plug_in aw21018:20
	ledctl -d "$device" set 1 10
	pin_is 1 20 1 average '> 0 && average < 10 / 1000'
}

@test "setting up one chip leaves its lit neighbours untouched" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
		start_recording 1
		ledctl -d "$device" set 1 255
		[ "$(fake log 1 | cut -d ' ' -f 3 | sort -u)" = "$address" ]
	done
	for each in "${CHIPS[@]}"; do
		lit_pins_are 1 "${each#*:}" 1
	done
}

@test "order undoes swapped colours" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
		ledctl -d "$device,order=bgr" set rgb:1 red rgb:2 blue
		lit_pins_are 1 "$address" '3 4'
	done
}

@test "channels in any order undo one pixel that is wired differently, across chips too" {
	write_ring aw21036:34 '[device side]' 'chip = aw9120' 'bus = 1' \
		'[light odd]' 'channels = top:7-9, top:12-10, side:2,1,3'
	fake plug 1 aw9120 2c
	ledctl set odd red
	lit_pins_are 1 34 '7 12'
	lit_pins_are 1 2c 2
}
