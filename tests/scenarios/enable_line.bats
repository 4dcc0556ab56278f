#!/usr/bin/env bats
# The enable line of a chip that hangs, and of chips that share it.

load helpers

setup() {
	common_setup
	plug_in aw9120:2c
	fake gpio-wire 1 0 17 2c
	printf '%s\n' '[ledd]' 'health-interval = 50ms' \
		'[device a]' 'chip = aw9120' 'bus = 1' 'enable-gpio = GPIO17' >ledd.ini
}

add_second_chip() {
	plug_in aw21018:20
	fake gpio-wire 1 0 17 20
	printf '%s\n' '[device b]' 'chip = aw21018' 'bus = 1' 'enable-gpio = gpiochip0:17' >>ledd.ini
}

@test "reset and sleep deep restart a silent AW9120" {
	ledctl set a:1 on
	fake hang 1 2c
	ledctl -d a reset
	lit_pins_are 1 2c ''
	fake hang 1 2c
	ledctl -d a sleep deep
	[ "$(fake gpio 1 0 17)" = low ]
}

@test "one failed transfer does not restart the chip" {
	ledctl set a:1 on
	start_recording 1
	fake fail 1 1
	ledctl set a:2 on
	pin_is 1 2c 1 trough '> 0'
}

@test "ledd restarts a silent AW9120, and restores its light" {
	start_ledd
	ledctl set a:1 on
	fake hang 1 2c
	eventually ledctl set a:2 on
	eventually lit_pins_are 1 2c '1 2'
}

@test "a line that a working chip needs is not pulsed, and not let go" {
	add_second_chip
	ledctl set a:1 on b:1 on
	start_recording 1
	fake hang 1 2c
	run -1 ledctl -d a reset
	output_has 'no answer'
	pin_is 1 20 1 trough '> 0'
	start_ledd
	ledctl set b:1 on
	start_recording 1
	run -1 ledctl set a:1 on
	fake gpio-held 1 0 17
	pin_is 1 20 1 trough '> 0'
}

@test "the line stays held when the chip that took it is unplugged" {
	add_second_chip
	start_ledd
	ledctl set a:1 on b:1 on
	fake inject 1 2c unplug
	eventually grep -q 'no answer' ledd.log
	fake gpio-held 1 0 17
	lit_pins_are 1 20 1
}

@test "a shared line goes low with the last chip's sleep deep" {
	add_second_chip
	ledctl set a:1 on b:1 on
	run -0 ledctl -d a sleep deep
	output_has 'stays high'
	lit_pins_are 1 2c ''
	lit_pins_are 1 20 1
	ledctl -d b sleep deep
	[ "$(fake gpio 1 0 17)" = low ]
}

@test "ledd takes the line over from a program that ends" {
	plug_in aw21018:20
	fake gpio-wire 1 0 17 20
	in_background "$BUILD/ledctl" -d aw21018@1,enable-gpio=GPIO17 set 1 on fade=60s engine=host
	first=$PID
	eventually fake gpio-held 1 0 17
	start_ledd
	ledctl set a:1 on
	kill -KILL "$first"
	reap "$first"
	eventually fake gpio-held 1 0 17
}

@test "a chip that a reload has removed does not keep the line from being pulsed" {
	cp ledd.ini one.ini
	add_second_chip
	start_ledd
	ledctl set a:1 on b:1 on
	cp one.ini ledd.ini
	ledctl reload
	eventually lit_pins_are 1 20 ''
	fake hang 1 2c
	eventually ledctl set a:2 on
	eventually lit_pins_are 1 2c '1 2'
}

@test "a dark chip does not keep the line from being pulsed, and a lit one is named" {
	add_second_chip
	ledctl set a:1 on b:1 on
	fake hang 1 2c
	run -1 ledctl set a:2 on
	output_has 'not pulsed, since the chip at i2c-1-20 needs it'
	ledctl -d b off
	ledctl set a:2 on
	lit_pins_are 1 2c '1 2'
	ledctl set b:2 on
	lit_pins_are 1 20 2
}

@test "a chip that was unplugged while lit needs the line until a command finds it gone" {
	add_second_chip
	ledctl set a:1 on b:1 on
	fake inject 1 20 unplug
	run -1 ledctl -d b off
	fake hang 1 2c
	ledctl set a:2 on
	lit_pins_are 1 2c '1 2'
}
