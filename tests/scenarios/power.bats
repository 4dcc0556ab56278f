#!/usr/bin/env bats
# sleep, wake, and the enable pin through the GPIO character device.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers
load chip_helpers

line_is() {
	[ "$(fake gpio 1 "$1" "$2")" = "$3" ]
}

@test "sleep keeps the levels for wake, and for set" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
		ledctl -d "$device" set 1 on
		ledctl -d "$device" sleep
		lit_pins_are 1 "$address" ''
		ledctl -d "$device" wake
		lit_pins_are 1 "$address" 1
		ledctl -d "$device" sleep
		ledctl -d "$device" set 2 on
		lit_pins_are 1 "$address" '1 2'
	done
}

@test "enable-gpio raises the pin, sleep deep lowers it, and wake brings the light back" {
	line=0
	for each in "${CHIPS[@]}"; do
		plug_in_for 5 "$each"
		fake gpio-wire 1 0 $((++line)) "$address"
		ledctl -d "$device,$limit,enable-gpio=GPIO$line" set 1 on
		line_is 0 $line high
		lit_pins_are 1 "$address" 1
		ledctl -d "$device" sleep deep
		line_is 0 $line low
		lit_pins_are 1 "$address" ''
		ledctl -d "$device" wake
		lit_pins_are 1 "$address" 1
		ledctl -d "$device" set 2 on
		pin_is 1 "$address" each peak_on '<= 5'
		start_recording 1
		ledctl -d "$device" set 3 on
		pin_is 1 "$address" 1 trough '> 3'
	done
}

@test "a line goes by number, or by its chip's name, label or path" {
	plug_in aw21018:20
	fake gpio-wire 1 4 17 20
	for name in 17 gpio17 gpiochip4:17 pinctrl-fake4:17 /dev/gpiochip4:17; do
		ledctl -d "$device,enable-gpio=$name" set 1 on
		lit_pins_are 1 20 1
		ledctl -d "$device" sleep deep
		line_is 4 17 low
	done
}

@test "old light on a disabled chip does not flash when its pin rises" {
	for each in aw21036:34 is31fl3196a:64; do
		plug_in "$each"
		ledctl -d "$device,current=20mA" set 1 on
		rm run/*.state
		fake gpio-wire 1 0 $((address / 10)) "$address"
		start_recording 1
		ledctl -d "$device,current=5mA,enable-gpio=GPIO$((address / 10))" set 2 on
		pin_is 1 "$address" 1 peak '== 0'
		lit_pins_are 1 "$address" 2
	done
}

@test "a line that is missing, taken or forbidden has its own message, and is not remembered" {
	plug_in aw21036:34
	run -2 ledctl -d "$device" sleep deep
	output_has 'enable-gpio=GPIO17'
	run -1 ledctl -d "$device,enable-gpio=GPIO5" set 1 on
	output_has 'there is no line GPIO5'
	fake gpio-claim 1 0 5 spi0
	run -1 ledctl -d "$device" config enable-gpio=gpiochip0:32
	output_has 'there is no line'
	run -1 ledctl -d "$device,enable-gpio=GPIO5" set 1 on
	output_has "in use by 'spi0'"
	fake gpio-deny 1 0
	run -1 ledctl -d "$device,enable-gpio=GPIO6" set 1 on
	output_has 'no permission'
	bus_is_silent 1
	ledctl -d "$device" set 1 on
}

@test "two chips share a line, with ledd and without" {
	plug_in aw9120:2c
	plug_in aw21018:20
	fake gpio-wire 1 0 17 2c
	fake gpio-wire 1 0 17 20
	printf '[device %s]\nchip = %s\nbus = 1\nenable-gpio = GPIO17\n' a aw9120 b aw21018 >ledd.ini
	ledctl set a:1 on b:2 on
	lit_pins_are 1 2c 1
	lit_pins_are 1 20 2
	ledctl -d a sleep deep
	start_ledd
	ledctl set a:3 on b:4 on
	lit_pins_are 1 2c 3
	lit_pins_are 1 20 4
}

@test "a chip whose shared line ledd holds cannot pull it low" {
	plug_in aw9120:2c
	write_ring aw21018:20
	sed -i 's/^current.*/enable-gpio = GPIO17/' ledd.ini
	fake gpio-wire 1 0 17 2c
	fake gpio-wire 1 0 17 20
	start_ledd
	ledctl set ring:1 red
	ledctl -d aw9120@1,enable-gpio=GPIO17 set 1 on
	run -1 ledctl -d aw9120@1 sleep deep
	output_has 'shares the line'
	lit_pins_are 1 2c 1
	lit_pins_are 1 20 1
}
