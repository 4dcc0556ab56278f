#!/usr/bin/env bats
# identify lights one channel at a time, and gives the light back.
# shellcheck disable=SC2030,SC2031 # helpers read what reap sets, within one test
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

@test "the lit channel is not lent to another command, and it ends if ledd goes away" {
	write_ring aw21036:34
	in_background "$BUILD/ledctl" identify hold=60s </dev/null
	eventually lit_pins_are 1 34 1
	run -1 ledctl set ring:2 blue
	output_has "in use by ledctl (process $PID)"
	kill -TERM "$PID"
	reap "$PID"
	start_ledd
	in_background "$BUILD/ledctl" identify hold=60s </dev/null 2>log
	identify=$PID
	eventually lit_pins_are 1 34 1
	stop_ledd
	reap "$identify"
	[ "$status" = 1 ]
	grep -q 'ledd has closed the connection; look at its log' log
}

# A light on two chips, with green first, and one pixel wired backwards.
write_split_light() {
	write_ring aw21036:34
	plug_in aw21018:20
	printf '%s\n' '[device side]' 'chip = aw21018' 'bus = 1' '[light edge]' \
		'channels = top:7-9, side:3-1' 'order = grb' 'brightness = 0%' '[light power]' \
		'channels = side:18' 'order = mono' >>ledd.ini
}

walk_a_light() {
	local name top side

	ledctl set ring:2 blue
	on_terminal identify edge
	while IFS='|' read -r name top side; do
		eventually grep -q "$name" screen
		lit_pins_are 1 34 "$top"
		lit_pins_are 1 20 "$side"
		type_in ''
	done <<-'EOF'
		edge:1 red = top:8|6 8|
		edge:1 green = top:7|6 7|
		edge:1 blue = top:9|6 9|
		edge:2 red = side:2|6|2
		edge:2 green = side:3|6|3
		edge:2 blue = side:1|6|1
	EOF
	reap "$PID"
	[ "$status" = 0 ]
	lit_pins_are 1 34 6
	lit_pins_are 1 20 ''
}

@test "with a light, it names each LED and its channel while that is lit" {
	write_split_light
	walk_a_light
}

@test "under ledd it names a light's LEDs too" {
	write_split_light
	start_ledd
	walk_a_light
}

@test "it takes single LEDs, parts of lights and a device's own pixels, and prints JSON" {
	write_split_light
	run -0 ledctl identify power+ring:2 hold=0 </dev/null
	[ "$output" = $'power:1 = side:18\nring:2 red = top:4\nring:2 green = top:5\nring:2 blue = top:6' ]
	run -0 ledctl --json identify edge:2 hold=0 </dev/null
	json_is '. == {pixel: "edge:2", color: "red", device: "side", channel: 2}' "${lines[0]}"
	: >ledd.ini
	run -0 ledctl -d aw21036@1:0x34,order=bgr identify rgb:2 hold=0 </dev/null
	[ "${lines[0]}" = 'rgb:2 red = 6' ]
}

@test "bad words are refused before anything lights" {
	write_ring aw21036:34
	while IFS='|' read -r words message; do
		read -ra words <<<"$words"
		run -2 ledctl identify "${words[@]}" </dev/null
		output_has "$message"
	done <<-'EOF'
		rnig|did you mean
		ring:3|there is no 3
		ring 1-3|there is no 3
		37|channels up to 36
		ring hlod=1s|did you mean 'hold'
	EOF
	bus_is_silent 1
}

@test "completion offers the lights" {
	write_split_light
	run -0 ledctl --complete identify e
	[ "$output" = edge ]
}
