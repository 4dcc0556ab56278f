#!/usr/bin/env bats
# diagnose as a factory's test: every chip, one report, one exit status, with ledd and without.

load helpers
load scenes

# board CHIP:ADDRESS...: plugs each in on bus 1, as a device named after its part.
board() {
	for each; do
		plug_in_for 15 "$each"
		# shellcheck disable=SC2154 # set by plug_in_for
		printf '%s\n' "[device $chip]" "chip = $chip" 'bus = 1' "address = $address" "$limit_keys"
	done >ledd.ini
}

# Runs the test once without ledd, and once with it.
both_ways() {
	"$@"
	start_ledd
	"$@"
}

finds_each_chip_missing() {
	run -0 ledctl --json diagnose
	json_is '(.devices | length) == 3 and (.untested | length) == 3 and .failed == []'
	for each in "${DISTINCT_CHIPS[@]}"; do
		fake inject 1 "${each#*:}" unplug
		run -1 --separate-stderr ledctl --json diagnose
		json_is "[.failed[].name] == [\"${each%:*}\"] and (.devices + .untested | length) == 5"
		json_is '.failed[0].error | contains("no answer")'
		fake inject 1 "${each#*:}" replug
		eventually ledctl diagnose
	done
}

@test "whichever chip is missing is named, and the others are tested" {
	board "${DISTINCT_CHIPS[@]}"
	printf '%s\n' '[ledd]' 'health-interval = 100ms' >>ledd.ini
	both_ways finds_each_chip_missing
}

reports_all_faults() {
	run -1 ledctl diagnose
	output_has 'aw21036: FAILED: '
	output_has 'aw21018: pin 17 is shorted'
	output_has 'aw21018: pin 2 is open (dot:1, green)'
	output_has 'aw9120: answers'
	run -1 --separate-stderr ledctl --json diagnose
	json_is '.devices[0].open == [2]'
	run -3 ledctl -d aw21018 diagnose
	run -0 ledctl -d aw9120 diagnose
}

@test "one report has a missing chip, an open LED, and a short outside the lights" {
	board aw21036:34 aw21018:20 aw9120:2c
	printf '%s\n' '[light dot]' 'channels = aw21018:1-3' >>ledd.ini
	fake inject 1 34 unplug
	fake inject 1 20 open 2
	fake inject 1 20 open 18
	fake inject 1 20 short 17
	both_ways reports_all_faults
}

@test "a chip that stops answering in the middle of its test spoils no other's" {
	printf '%s\n' '[device a]' 'chip = aw21036' 'bus = 1' '[device b]' 'chip = aw21018' 'bus = 2' >ledd.ini
	plug_in aw21036:34
	plug_in aw21018:20 2
	fake inject 2 20 short 4
	for good in 3 15 30; do
		fake fail 1 1000 "$good"
		run -1 --separate-stderr ledctl --json diagnose
		json_is '[.failed[].name] == ["a"] and [.devices[].short] == [[4]]'
	done
}

tests_both_and_restores() {
	ledctl set all on
	run -0 ledctl --json diagnose
	json_is '.devices | length == 2'
	eventually total_is average '> 36 && average <= 40' 1:34 1:30
}

@test "chips take turns, so a budget needs room for one test only" {
	board aw21036:34 aw21024:30
	printf '%s\n' '[ledd]' 'budget = 40mA' >>ledd.ini
	both_ways tests_both_and_restores
}

@test "a chip whose test would pass the budget fails, and stays dark" {
	board aw21036:34 aw21018:20
	printf '%s\n' '[ledd]' 'budget = 30mA' >>ledd.ini
	run -1 ledctl diagnose
	output_has 'its test takes 36 mA, which is more than the budget'
	output_has 'aw21018: no open or shorted LED'
	pin_is 1 34 each peak '== 0'
}
