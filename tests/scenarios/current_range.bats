#!/usr/bin/env bats
# What is said of the current that a chip can really give.
# shellcheck disable=SC2154 # plug_in_for sets limit_keys

load helpers

@test "ledctl, check and ledd warn of a resistor below the datasheet's least" {
	fake plug 1 aw21018 20 1800
	run -0 ledctl -d aw21018@1,rext=2k set 1 255
	[ -z "$output" ]
	run -0 ledctl -d aw21018@1,rext=1.8k set 1 255
	output_has 'rext is below 2k'
	fake plug 1 aw21036 34 1500
	printf '%s\n' '[device top]' 'chip = aw21036' 'bus = 1' 'rext = 1.5k' >ledd.ini
	run -0 ledctl check
	output_has 'ledd.ini:4: warning: rext is below 1.6k'
	start_ledd
	ledctl set top:1 255
	ledctl set top:2 255
	[ "$(grep -c 'rext is below 1.6k' ledd.log)" = 1 ]
}

@test "config and check tell of a current that the chip cannot give" {
	plug_in_for 15 aw21036:34
	run -0 ledctl -d aw21036@1 config rext=4k current=15mA
	[ -z "$output" ]
	run -0 ledctl -d aw21036@1 config current=40mA
	output_has 'current is 40mA, but 20mA is in effect'
	run -0 ledctl -d aw21036@1 config
	output_has '; 20mA in effect; remembered'
	printf '%s\n' '[device top]' 'chip = aw9120' 'bus = 1' 'current = 10mA' >ledd.ini
	run -0 ledctl check
	output_has 'ledd.ini:4: warning: current is 10mA, but 7mA is in effect'
}

@test "status shows the current that the pins get, beside the one asked for" {
	plug_in_for 40 aw21036:34
	plug_in aw9120:2c
	printf '%s\n' '[device top]' 'chip = aw21036' 'bus = 1' "$limit_keys" \
		'[device side]' 'chip = aw9120' 'bus = 1' >ledd.ini
	for start in true start_ledd; do
		$start
		ledctl set top:1 255 side:1 255
		pin_is 1 34 1 on '== 20'
		pin_is 1 2c 1 on '== 7'
		run -0 ledctl status
		output_has ', 40mA (20mA in effect): ok'
		output_has ', 10mA (7mA in effect): ok'
		run -0 ledctl --json status
		json_is '[.devices[] | .current, .current_in_effect] == ["40mA", "20mA", "10mA", "7mA"]'
		run -0 ledctl --json -d side config
		json_is '.current_in_effect == "7mA" and .settings.current == "10mA"'
	done
}
