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
