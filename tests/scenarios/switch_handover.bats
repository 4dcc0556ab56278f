#!/usr/bin/env bats
# What `on` brings back when ledctl and ledd take turns.

load helpers

@test "the picture that off hid without ledd is gone once ledd has driven the light" {
	write_ring aw21036:34
	ledctl set ring:1 red
	ledctl off ring
	start_ledd
	ledctl set ring blue
	stop_ledd
	ledctl on ring
	lit_pins_are 1 34 '1 2 3 4 5 6'
}

@test "on brings back the program that ledd has left, and not an older scene" {
	write_ring aw9120:2c 'on-exit = bye' '[scene bye]' 'effect = blink' 'target = ring' \
		'color = red' 'period = 8s' 'engine = chip'
	ledctl blink ring white on=4160ms off=4160ms stagger=4160ms
	start_ledd
	stop_ledd
	lit_pins_are 1 2c '1 4'
	ledctl off ring
	ledctl on ring
	lit_pins_are 1 2c '1 4'
}
