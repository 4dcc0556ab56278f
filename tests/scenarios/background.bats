#!/usr/bin/env bats
# What a chip's patterns cannot show stays on the host, and status gives the present reason.
# shellcheck disable=SC2154 # plug_in sets address

load helpers
load chip_helpers

@test "a pattern with a background stays on the host, with and without ledd" {
	for each in "${DATASHEET_CHIPS[@]}"; do
		write_ring "$each"
		run -2 ledctl blink ring red period=520ms background=blue engine=chip
		output_has background
		in_background "$BUILD/ledctl" blink ring red period=520ms background=blue
		pin_cycles "$address" 3
		kill "$PID"
		reap "$PID" || true
		start_ledd
		ledctl blink ring red period=520ms background=blue
		status_is '.layers[0] | .engine == "host" and (.reason | contains("background"))'
		stop_ledd
	done
}

@test "a chip's fade to a value keeps the effect" {
	write_ring aw9120:2c
	ledctl play meter value=50 fade=100ms engine=chip
	run -0 ledctl get ring
	[ "$output" = $'ring:1 00ff00\nring:2 000000' ]
}

@test "status stops naming a fade once it is over" {
	write_ring aw21036:34
	start_ledd
	ledctl play breathe period=1h fade=150ms
	eventually status_is '.layers[0].reason != "it is in its fade"'
}
