#!/usr/bin/env bats
# Scenes that move onto the chips by themselves, and those that follow the wall clock.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers
load chip_helpers

BEACON=('[scene beacon]' 'effect = blink' 'color = red' 'period = 520ms')

@test "ledd leaves a pattern to each chip, and status says so" {
	for each in "${ENGINE_CHIPS[@]}"; do
		write_ring "$each" 'health-interval = 1h' "${BEACON[@]}"
		start_ledd
		ledctl play beacon
		pin_cycles "$address" 4
		bus_is_silent 1
		status_is '.layers[0] | .engine == "chip" and .reason == null'
		run -0 ledctl status
		output_has 'run by the chip'
		ledctl play beacon engine=host
		run -0 ledctl status
		output_has 'drawn by the host: it has engine=host'
		ledctl stop all
		stop_ledd
	done
}

@test "watch shows what a chip is running, with a silent bus" {
	write_ring aw21036:34 'health-interval = 1h' "${BEACON[@]}"
	start_ledd
	ledctl play beacon
	start_recording 1
	in_background "$BUILD/ledctl" watch >seen
	eventually has_lines seen 4
	grep ff0000 seen
	grep 000000 seen
	bus_is_silent 1
	kill "$PID"
	eventually status_is '.frame_rate == 0'
}

@test "check says what would run each scene" {
	write_ring aw21036:34 "${BEACON[@]}" '[scene wheel]' 'effect = spin' '[scene calm]'
	run -0 ledctl check
	[ "$output" = "scene beacon: run by the chip
scene wheel: drawn by the host: the aw21036's engine can only breathe and blink
scene calm: still" ]
	run -0 ledctl check --all
	output_has 'scene alert: run by the chip'
	run -0 ledctl --json check
	json_is '.scenes[0:3] | map(.engine) == ["chip", "host", "none"]'
	bus_is_silent 1
}

@test "without ledd, play leaves the scene on each chip and returns" {
	for each in "${ENGINE_CHIPS[@]}"; do
		write_ring "$each" "${BEACON[@]}"
		ledctl set ring:2 blue
		timeout 10 "${ON_FAKE[@]}" "$BUILD/ledctl" play beacon target=ring:1 fade=100ms
		pin_cycles "$address" 1
		pin_is 1 "$address" 6 trough '> 13'
		[ "$(ledctl get ring:1)" = 'ring:1 ff0000' ]
	done
}

@test "without ledd, an AW9120 keeps spinning while set takes a pixel, within the budget" {
	write_ring aw9120:2c 'budget = 30mA'
	timeout 10 "${ON_FAKE[@]}" "$BUILD/ledctl" play spin color=800000
	pin_cycles 2c 4
	ledctl set ring:1 blue
	pin_cycles 2c 4
	pin_is 1 2c 3 trough '> 13'
	pin_is 1 2c 1 peak '== 0'
	run -2 ledctl play spin engine=chip repeat=3
	output_has engine=host
}

@test "without ledd, a scene on an AW9120 that the budget must dim stops at its peak, and says so" {
	write_ring aw9120:2c 'budget = 10mA'
	ledctl play spin target=ring:1
	run -0 ledctl set ring:2 white
	output_has 'stopped at its peak'
	lit_pins_are 1 2c '1 2 3 4 5 6'
	total_is 2c '<= 10'
}

@test "without ledd, get gives a step of a scene on the chip" {
	write_ring aw9120:2c
	ledctl play steps step=red+hold=9s step=blue+hold=9s
	[ "$(ledctl get ring:1)" = 'ring:1 ff0000' ]
}

@test "on-exit names a scene that goes on after ledd, and check refuses one that could not" {
	write_ring aw21036:34 'on-exit = beacon' "${BEACON[@]}"
	start_ledd
	stop_ledd
	pin_cycles 34 1
	write_ring aw21036:34 'on-exit = thinking'
	run -2 ledctl check
	output_has "on-exit: the scene 'thinking' needs ledd, since the aw21036's engine can only"
}

# When the first pin was switched on, in ms, but for the first time.
switched_on_at() {
	fake log 1 | awk -v address="$1" '$3 ~ address && $5 == "01" && $6 == "ff" { print int($1 / 1000) }' | tail -n +2
}

has_blinked() {
	[ "$(switched_on_at "$1" | wc -l)" -ge 4 ]
}

@test "with sync = clock, two daemons that started at different times blink together" {
	write_ring aw21036:34 'startup = beat' '[scene beat]' 'target = top:1' 'effect = blink' \
		'period = 600ms' 'sync = clock'
	# On the same bus, since each bus's log has its own time.
	fake plug 1 aw21036 35
	sed '/^address/s/34/35/' ledd.ini >second.ini
	start_ledd
	status_is '.layers[0] | .engine == "host" and (.reason | test("sync"))'
	# Half a cycle from the first one's start, had that set its phase.
	eventually pin_is 1 34 1 average '> 0'
	eventually pin_is 1 34 1 average '== 0'
	in_background "$BUILD/ledd" --config second.ini --socket second.sock 2>second.log
	eventually has_blinked 35
	# The nearest pair, since a busy machine may delay any one of them.
	nearest=$(for second in $(switched_on_at 35); do
		for first in $(switched_on_at 34); do echo $((first > second ? first - second : second - first)); done
	done | sort -n | head -n 1)
	echo "$nearest ms apart"
	((nearest < 40))
}
