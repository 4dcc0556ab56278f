#!/usr/bin/env bats
# The first commands, on each of the five chips.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers

@test "one set lights a chip fresh from power-on, and it stays lit" {
	for each in "${CHIPS[@]}"; do
		plug_in_for 15 "$each"
		run -0 ledctl -d "$device,$limit" set rgb:1 orange
		[ -z "$output" ]
		lit_pins_are 1 "$address" '1 2'
		pin_is 1 "$address" 1 average '> 13.9'
		pin_is 1 "$address" each peak_on '<= 15'
	done
}

@test "ledd shows its start-up scene, and play spin sends blue round the ring" {
	for each in "${CHIPS[@]}"; do
		write_ring "$each" 'startup = glow' '[scene glow]' 'target = ring' 'color = red'
		start_ledd
		lit_pins_are 1 "$address" '1 4'
		run -0 ledctl play spin target=ring color=blue period=300ms
		[ -z "$output" ]
		start_recording 1
		for pin in 3 6; do
			eventually pin_is 1 "$address" "$pin" peak '> 7'
			eventually pin_is 1 "$address" "$pin" trough '< 3'
		done
		pin_is 1 "$address" 1 peak '== 0'
		pin_is 1 "$address" each peak_on '<= 15'
		ledctl stop spin
		stop_ledd
	done
}

@test "a generator piped into stream reaches the pins through ledd" {
	for each in "${CHIPS[@]}"; do
		write_ring "$each" 'fps = 20'
		start_ledd
		run -0 ledctl stream ring timeout=1min < <(printf '%s\n' ff0000000000{,,} 0000000000ff)
		[ -z "$output" ]
		lit_pins_are 1 "$address" 6
		pin_is 1 "$address" 1 peak '> 13.9'
		pin_is 1 "$address" each peak_on '<= 15'
		stop_ledd
	done
}

@test "without ledd, stream shows each frame and leaves the last one on" {
	for each in "${CHIPS[@]}"; do
		write_ring "$each"
		run -0 ledctl stream ring < <(printf '%s\n' ff0000000000 '00ff00 000000' 0000000000ff)
		lit_pins_are 1 "$address" 6
		pin_is 1 "$address" 1 peak '> 13.9'
		pin_is 1 "$address" 2 peak '> 13.9'
		run -0 ledctl get ring:2
		[ "$output" = 'ring:2 0000ff' ]
	done
}

@test "without ledd, play spin stays in the foreground until SIGTERM brings back what was there" {
	for each in "${CHIPS[@]}"; do
		write_ring "$each"
		ledctl set ring:1 red
		in_background "$BUILD/ledctl" play spin target=ring color=blue period=300ms engine=host
		eventually pin_is 1 "$address" 6 peak '> 7'
		kill -TERM "$PID"
		reap "$PID"
		[ "$status" = 0 ]
		lit_pins_are 1 "$address" 1
	done
}

@test "the example configuration lights its ring" {
	fake plug 1 aw21036 34 4000
	cp "$ROOT/conf/examples/my-ring.ini" ledd.ini
	start_ledd
	eventually pin_is 1 34 34 average '> 0'
	pin_is 1 34 each peak_on '<= 15'
}
