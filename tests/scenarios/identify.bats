#!/usr/bin/env bats
# identify lights one channel at a time, and gives the light back.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers
load chip_helpers

# Runs ledctl on a terminal, at which `type_in` types.
on_terminal() {
	mkfifo keys
	exec {KEYS}<>keys
	SHELL=/bin/bash script -qefc "$(printf '%q ' "${ON_FAKE[@]}" "$BUILD/ledctl" "$@")" /dev/null \
		<keys >screen 3>&- &
	PID=$!
	STARTED+=("$PID")
}

type_in() {
	echo "$1" >&"$KEYS"
}

walk_by_hand() {
	ledctl set ring:2 blue
	on_terminal identify
	eventually grep -q 'channel 1' screen
	lit_pins_are 1 34 1
	type_in ''
	eventually grep -q 'channel 2' screen
	lit_pins_are 1 34 2
	type_in q
	reap "$PID"
	[ "$status" = 0 ]
	lit_pins_are 1 34 6
	pin_is 1 34 3 peak '== 0'
}

@test "on a terminal it waits for Enter" {
	write_ring aw21036:34
	walk_by_hand
}

@test "under ledd it does the same" {
	write_ring aw21036:34
	start_ledd
	walk_by_hand
}

@test "without a terminal it goes on by itself, and a pattern returns" {
	for each in aw21018:20 aw9120:2c is31fl3196a:64; do
		plug_in "$each"
		ledctl -d "$device" blink 4 on period=520ms
		run -0 ledctl -d "$device" identify 1-3 hold=10ms </dev/null
		[ "$output" = $'channel 1\nchannel 2\nchannel 3' ]
		pin_is 1 "$address" 3 peak '> 6 && peak_on <= 10 && average == 0'
		pin_cycles "$address" 4
	done
}

@test "a signal, or a reader that leaves, ends it with the light restored" {
	write_ring aw21036:34
	ledctl set ring:2 blue
	in_background "$BUILD/ledctl" identify hold=60s </dev/null
	eventually lit_pins_are 1 34 1
	kill -TERM "$PID"
	reap "$PID"
	lit_pins_are 1 34 6
	"${ON_FAKE[@]}" env --default-signal=PIPE "$BUILD/ledctl" identify hold=50ms </dev/null | head -1
	lit_pins_are 1 34 6
}
