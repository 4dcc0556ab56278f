#!/usr/bin/env bats
# Boards whose resistor nobody has named.
# shellcheck disable=SC2154 # plug_in sets device

load helpers

NOTE='rext is not named, so 1.6k is assumed'

# Runs ledctl on a terminal, with arguments that have no spaces.
ledctl_on_terminal() {
	script -qec "$(printf '%q ' "${ON_FAKE[@]}" "$BUILD/ledctl" "$@")" /dev/null </dev/null
}

write_top() {
	printf '%s\n' '[device top]' 'bus = 1' "$@" >ledd.ini
}

@test "current holds on every legal board, with and without ledd" {
	for each in aw21036:34:1600 aw21036:34:2000 aw21024:30:1600 aw21018:20:2000 aw21009:20:4000; do
		IFS=: read -r chip address ohms <<<"$each"
		fake plug 1 "$chip" "$address" "$ohms"
		write_top "chip = $chip" 'current = 10mA'
		ledctl -c /dev/null -d "$chip@1,current=10mA" set 1 on
		pin_is 1 "$address" 1 peak_on '> 4.8 && peak_on <= 10'
		start_ledd
		ledctl set top:2 on
		pin_is 1 "$address" 2 peak_on '> 4.8 && peak_on <= 10'
		stop_ledd
	done
}

@test "status, check and detect tell of the assumption, until the resistor is named" {
	plug_in aw21036:34
	write_top 'chip = aw21036'
	run -0 ledctl status
	output_has 'rext not named (1.6k assumed): ok'
	json_is '.devices[0].assumed_rext == "1.6k"' "$(ledctl --json status)"
	run -0 ledctl check
	output_has "ledd.ini:1: warning: $NOTE"
	run -0 ledctl detect 1 --yes
	output_has $'1.6k is assumed, which is safe but may be dim.\n;rext = 1.6k'

	write_top 'chip = aw21036' 'rext = 1.6k'
	run -0 ledctl check
	[ -z "$output" ]
	json_is '.devices[0].assumed_rext == null' "$(ledctl --json status)"
}

@test "the first command on a terminal tells of it, and no other does" {
	plug_in aw21036:34
	write_top 'chip = aw21036'
	for start in true start_ledd; do
		rm -f run/*
		$start
		run -0 ledctl set 1 on
		[ -z "$output" ]
		run -0 ledctl_on_terminal set 2 on
		output_has "ledctl: top: $NOTE"
		run -0 ledctl_on_terminal set 3 on
		[ -z "$output" ]
	done
}

@test "a current that only the board's own resistor can give is refused with that cause" {
	plug_in aw21036:34
	run -2 ledctl -d "$device,current=0.1mA" set 1 on
	output_has "name the board's rext"
	run -2 ledctl -d "$device,rext=1.6k,current=0.1mA" set 1 on
	[[ $output != *"name the board's rext"* ]]
	fake plug 1 aw21036 34 4000
	ledctl -d "$device,rext=4k,current=0.1mA" set 1 on
	pin_is 1 34 1 on '> 0.07 && on <= 0.1'
}

@test "an SN3218 refuses a command's current that a 2k board would pass" {
	plug_in sn3218:54
	run -2 ledctl -d "$device,current=25mA" set 1 on
	output_has "38mA with rext=2k; name the board's rext"
	[ -z "$(data_writes 1)" ]
}

@test "an SN3218's current that a release has stored without rext loads, and holds on average" {
	plug_in sn3218:54
	printf '%s\n' 'chipctl-state 2' 'chip sn3218' 'current 23mA' 'notes 0 0 0 0' end >run/i2c-1-54.state
	ledctl -d "$device" set 1 on
	pin_is 1 54 1 average '> 22.5 && average <= 23'
	write_top 'chip = sn3218' 'current = 30mA'
	start_ledd
	ledctl set 2 on
	pin_is 1 54 2 average '> 29.5 && average <= 30'
}
