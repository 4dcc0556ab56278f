#!/usr/bin/env bats
# on, off and toggle without ledd, and asking again for what a chip is running.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers
load chip_helpers

# write_lamps aw21036:34 [LINE...]: `left` and `right` have a pixel each. The lines go under [ledd].
write_lamps() {
	plug_in_for 15 "$1"
	shift
	printf '%s\n' '[device top]' "chip = $chip" 'bus = 1' "address = $address" "$limit_keys" \
		'[light left]' 'channels = top:1-3' 'brightness = 50%' \
		'[light right]' 'channels = top:4-6' '[ledd]' "$@" >ledd.ini
}

lights_are() {
	json_is "[.lights[] | .color // .on] == $1" "$(ledctl --json status)"
}

average_of() {
	fake pins 1 "$address" | awk -v pin="$1" '$1 == pin { print $2 }'
}

@test "on brings back each light as it was, dimmed once, or else white; stop all forgets" {
	for each in "${DISTINCT_CHIPS[@]}"; do
		write_lamps "$each"
		ledctl set left red
		before=$(average_of 1)
		ledctl toggle left
		ledctl off left
		lit_pins_are 1 "$address" ''
		lights_are '[false, false]'
		ledctl on
		ledctl on
		lit_pins_are 1 "$address" '1 4 5 6'
		[ "$(average_of 1)" = "$before" ]
		lights_are '["ff0000", "ffffff"]'
		ledctl toggle
		ledctl stop all
		ledctl toggle left
		lit_pins_are 1 "$address" '1 2 3'
		[ "$(average_of 1)" = "$before" ]
	done
	run -0 ledctl status
	output_has $'light left: on, color ffffff, brightness 50%\nlight right: off, brightness 100%'
}

@test "a pattern is on in its dark part, comes back, and never flashes in a fade" {
	for each in "${DATASHEET_CHIPS[@]}"; do
		write_lamps "$each"
		ledctl blink right blue on=130ms off=4160ms
		eventually pin_is 1 "$address" 6 average '== 0'
		start_recording 1
		ledctl toggle right fade=100ms
		pin_is 1 "$address" 6 peak '== 0'
		lights_are '[false, false]'
		ledctl on fade=50ms
		pin_is 1 "$address" 6 peak '> 1'
		eventually pin_is 1 "$address" 6 average '== 0'
		lights_are '["ffffff", "0000ff"]'
	done
}

@test "a compiled scene comes back, and is not loaded again when it is asked for again" {
	write_ring aw9120:2c
	ledctl play spin target=ring color=red period=400ms engine=chip
	start_recording 1
	ledctl play spin target=ring color=red period=400ms engine=chip
	[ "$(data_writes 1 | wc -l)" -le 2 ]
	ledctl toggle ring
	lit_pins_are 1 2c ''
	ledctl toggle ring
	pin_cycles 2c 1
	pin_cycles 2c 4
	json_is '.lights[0] | .on and .scene == "spin" and .color == "ff0000"' "$(ledctl --json status)"
}

@test "a pattern whose engine is taken comes back steady, with a warning" {
	write_lamps aw21036:34
	ledctl blink right blue period=520ms
	ledctl off right
	ledctl blink left red period=2080ms
	run -0 ledctl on right
	output_has 'come back steady'
	start_recording 1
	pin_is 1 34 6 trough '> 10'
}

@test "a sleeping chip is off, and on wakes it to its light" {
	for each in "${DISTINCT_CHIPS[@]}"; do
		write_lamps "$each"
		ledctl set right lime
		ledctl sleep
		lights_are '[false, false]'
		ledctl toggle right
		lit_pins_are 1 "$address" 5
	done
}

@test "what comes back keeps to the budget" {
	write_lamps aw21036:34 'budget = 50mA'
	ledctl set right white
	ledctl off right
	ledctl set top:7-9 on
	ledctl on right
	lit_pins_are 1 34 '4 5 6 7 8 9'
	total_is 34 '<= 50'
}

@test "off and stop all fade without a target, and refuse a bad time" {
	write_lamps aw21036:34
	for words in off 'stop all'; do
		ledctl set right red
		# shellcheck disable=SC2086 # two words
		run -2 ledctl $words fade=soon
		lit_pins_are 1 34 4
		start_recording 1
		# shellcheck disable=SC2086 # two words
		ledctl $words fade=400ms
		[ "$(data_writes 1 | wc -l)" -gt 4 ]
		lit_pins_are 1 34 ''
	done
}

# Of 50 presses, each that finds the light off lights it.
race_toggles() {
	local pids=() pid

	start_recording 1
	for _ in {1..50}; do
		ledctl toggle right 3>&- &
		pids+=($!)
	done
	for pid in "${pids[@]}"; do
		wait "$pid"
	done
	lights_are '[false, "ff0000"]'
}

@test "50 toggles that race all count, with and without ledd" {
	write_lamps aw21036:34
	ledctl set right red
	race_toggles
	[ "$(data_writes 1 | grep -c ' 04 ff')" -eq 25 ]
	start_ledd
	ledctl set right red
	race_toggles
}

@test "asking again for a pattern does not start it again" {
	for each in "${DATASHEET_CHIPS[@]}"; do
		write_lamps "$each"
		ledctl blink right red on=130ms off=4160ms
		eventually pin_is 1 "$address" 4 average '== 0'
		start_recording 1
		ledctl blink right red on=130ms off=4160ms
		ledctl on right
		[ "$chip" = aw9120 ] || ledctl blink right blue on=130ms off=4160ms
		pin_is 1 "$address" each peak '== 0'
		ledctl blink right red on=260ms off=4160ms
		eventually pin_is 1 "$address" 4 peak '> 1'
	done
}

asks_and_sees_it_lit() {
	ledctl blink right red period=520ms && pin_is 1 "$address" 4 peak '> 10'
}

@test "asking again heals a chip that has lost power" {
	for each in "${DATASHEET_CHIPS[@]}"; do
		write_lamps "$each"
		ledctl blink right red period=520ms
		fake inject 1 "$address" power-loss
		start_recording 1
		eventually asks_and_sees_it_lit
		pin_cycles "$address" 4
	done
}
