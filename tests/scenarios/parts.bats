#!/usr/bin/env bats
# Parts that share an address: siblings, relatives that are not driven, and an EEPROM.
# shellcheck disable=SC2154 # plug_in sets chip and device

load helpers
load chip_helpers

@test "detect names each sibling by its ID, at any of the family's addresses" {
	for each in "${CHIPS[@]}"; do
		[[ $each == aw210*:2? ]] || continue
		for address in 20 21 24 25; do
			fake plug 1 "${each%:*}" "$address"
		done
		run -0 ledctl --json detect 1 --yes
		json_is "[.devices[] | [.chip, .doubt]] == [range(4) | [\"${each%:*}\", null]]"
	done
}

@test "a sibling under another's name is refused with its own" {
	plug_in "$(sibling aw210 12):20"
	run -1 ledctl -d aw21018@1 set 1 on
	output_has "this is an $chip"
	nothing_was_written
}

@test "a related ID that is not driven is named as such, and another ID is not" {
	plug_in aw21018:20
	fake inject 1 20 id 32
	run -1 ledctl -d "$device" set 1 on
	output_has '0x32, which looks like a related part'
	run -0 ledctl detect 1 --yes
	output_has '0x32, which looks like a related part'
	[[ $output != *wiring* && $output != *'[device'* ]]
	fake inject 1 20 id ff
	run -1 ledctl -d "$device" set 1 on
	output_has 'something else answers'
	nothing_was_written
}

@test "diagnose finds an open LED in a short last group" {
	plug_in "$(sibling aw210 9):20"
	fake inject 1 20 open 9
	run -3 ledctl --json -d "$device" diagnose
	json_is '[.. | .open? // empty] == [[9]]'
}

@test "detect leaves an EEPROM at 0x54 alone, and says how to ask" {
	fake plug 1 24c02 54
	run -0 ledctl detect 1 --yes
	output_has --all
	run -0 ledctl --json detect 1 --yes
	json_is '.devices == []'
	run -1 grep -w 54 <(fake log 1 | cut -d ' ' -f 3)
}

@test "detect --all finds an SN3218 with no data, and its file works" {
	plug_in sn3218:54
	ledctl detect 1 --yes --all >found.ini 2>warnings
	[ ! -s warnings ]
	grep 'it has no ID' found.ini
	nothing_was_written
	ledctl -c found.ini set all on
	pin_is 1 54 each average '> 0'
}

@test "an SN3218 refuses a lower current, and keeps to a budget instead" {
	plug_in sn3218:54
	[ "$(ledctl -d "$device" config current rext)" = $'current = 38mA\nrext = 2k' ]
	run -2 ledctl -d "$device,current=10mA" set all on
	output_has 'brightness or budget'
	nothing_was_written
	printf '%s\n' '[ledd]' 'budget = 50mA' '[device top]' 'chip = sn3218' 'bus = 1' >ledd.ini
	start_ledd
	ledctl -d "$device,current=40mA" set all on
	total_is 54 '<= 50 && total > 45'
}

@test "the host draws an SN3218's patterns, and engine=chip is refused" {
	write_ring sn3218:54
	run -2 ledctl blink ring red engine=chip
	output_has 'no engine'
	in_background "$BUILD/ledctl" blink ring red period=100ms
	pin_cycles 54 1
	kill "$PID"
	reap "$PID"
	start_ledd
	ledctl blink ring red period=100ms
	pin_cycles 54 4
	status_is '.layers[0] | .engine == "host" and (.reason | contains("no engine"))'
}

@test "completion offers every part" {
	run -0 ledctl chips
	for each in "${CHIPS[@]}"; do
		output_has "${each%:*} "
		ledctl --complete -d '' | grep -x "${each%:*}@"
	done
}
