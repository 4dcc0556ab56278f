#!/usr/bin/env bats
# Running programs on the AW9120.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers
load chip_helpers

setup() {
	common_setup
	plug_in aw9120:2c
	EXAMPLE=$ROOT/tests/fixtures/datasheet-example.asp
	printf '%s\n' 'LD RA, 7' 'SETPWMI ALL, 255' 'END 0, 0' >full.asp
}

state_is() {
	json_is "$1" "$(ledctl -d "$device" --json asp state)"
}

@test "run gives every pin to the program at the set current, and set takes one back" {
	ledctl -d "$device,current=15mA" asp run full.asp
	eventually pin_is 1 2c each average '> 13.9 && peak_on == 14'
	ledctl -d "$device" set 20 off
	lit_pins_are 1 2c "$(seq -s ' ' 19)"
	ledctl -d "$device" asp run - pins=2-3 <full.asp
	eventually lit_pins_are 1 2c '2 3'
}

@test "stop, step, repeat, resume, state, read and clear" {
	state_is '.state == "stopped"'
	run -1 ledctl -d "$device" asp step
	output_has 'no program'
	ledctl -d "$device" asp run full.asp hold=yes
	ledctl -d "$device" asp repeat
	state_is '.state == "held" and .pc == 0 and .registers.RA == 7'
	ledctl -d "$device" asp step
	state_is '.pc == 1'
	lit_pins_are 1 2c ''
	ledctl -d "$device" asp resume
	eventually pin_is 1 2c each average '> 6'

	ledctl -d "$device" asp run "$EXAMPLE"
	state_is '.state == "running"'
	[ "$(ledctl -d "$device" asp read | head -7)" = "$(ledctl asp assemble "$EXAMPLE")" ]
	ledctl -d "$device" asp stop
	ledctl -d "$device" set 20 on
	state_is '.state == "held"'
	ledctl -d "$device" asp clear
	lit_pins_are 1 2c 20
	state_is '.state == "stopped"'
}

@test "the datasheet's example runs in the simulator, where watch shows it" {
	ledctl --sim -d "$device" asp run "$EXAMPLE"
	in_background "$BUILD/ledctl" --sim -d "$device" watch >seen
	eventually has_lines seen 5
	[ "$(sort -u seen | wc -l)" -ge 3 ]
	bus_is_silent 1
}

@test "the shipped programs run and give light" {
	for program in "$ROOT"/conf/examples/*.asp; do
		ledctl -d "$device" reset
		ledctl -d "$device" asp run "$program"
		eventually total_is 2c '> 0'
	done
}

@test "a program's pins count fully towards the budget, then and later" {
	write_ring aw9120:2c 'budget = 70mA'
	run -2 ledctl asp run full.asp
	output_has budget
	ledctl asp run full.asp pins=1-4
	eventually total_is 2c '> 55'
	ledctl set top:5-20 on
	total_is 2c '<= 70'
	pin_is 1 2c 5 average '> 0'
	run -2 ledctl asp run full.asp pins=1-6
}

@test "the pins of a program that is replaced do not count towards the budget" {
	write_ring aw9120:2c 'budget = 70mA'
	ledctl asp run full.asp pins=1-4
	ledctl asp run full.asp pins=5-8
	eventually pin_is 1 2c 8 average '> 13'
	total_is 2c '<= 70'
}

@test "a bad program or key writes nothing, and ledd keeps its chip" {
	echo 'SETPWMI 99, 1' >bad.asp
	run -2 ledctl -d "$device" asp run bad.asp
	output_has 'bad.asp:1'
	run -2 ledctl -d "$device" asp run full.asp start=3
	bus_is_silent 1
	write_ring aw9120:2c
	start_ledd
	run -2 ledctl asp run full.asp
	output_has 'ledd holds this chip'
}
