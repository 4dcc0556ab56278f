#!/usr/bin/env bats
# A Pi 5, two USB adapters and a multiplexer, as the fake models them.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers
load adapters

# first_contact WIRED_BUS NAMED_BUS
first_contact() {
	for each in "${DISTINCT_CHIPS[@]}"; do
		plug_in "$each" "$1"
		ledctl -d "$chip@$2:$address" set 1 on
		ledctl -d "$chip@$2:$address" set 3 on
		lit_pins_are "$1" "$address" '1 3'
	done
	[ "$(data_writes "$1" | cut -d ' ' -f 1 | sort -u)" = i2c-block ]
	run -0 ledctl --json detect "$2" --yes
	json_is '[.devices[] | select(.chip) | .address] == ["0x20", "0x2c", "0x30", "0x34", "0x64"]'
	json_is "[.devices[].bus] | unique == [\"$1\"]"
}

@test "first light and detect on a Pi 5" {
	adapter_is pi5
	first_contact 1 1
}

@test "first light and detect on a CP2112" {
	adapter_is cp2112
	first_contact 1 1
}

@test "first light and detect on an MCP2221" {
	adapter_is mcp2221
	first_contact 1 1
}

@test "first light and detect behind a multiplexer on an MCP2221" {
	adapter_is mcp2221
	add_mux 22 23
	first_contact 22 22
}

@test "lost arbitration is retried, and blamed on the wiring if it stays" {
	adapter_is pi5
	plug_in aw21036:34
	fake lose 1 1
	ledctl -d "$device" set 1 on
	lit_pins_are 1 34 1
	fake lose 1 100
	run -1 ledctl -d "$device" set 2 on
	output_has 'check the wiring of SDA'
}

@test "a missing chip on a CP2112 is no answer, also to ledd" {
	adapter_is cp2112
	write_ring aw21036:34
	fake inject 1 34 unplug
	run -1 ledctl set ring red
	output_has 'no answer'
	start_ledd
	eventually grep -q 'no answer' ledd.log
	run ask status
	output_has '"no-answer"'
	run ! grep stuck ledd.log
}

@test "a chip in front of a multiplexer keeps its limit under every name" {
	add_mux 22 23
	for each in "${DISTINCT_CHIPS[@]}"; do
		plug_in_for 5 "$each"
		ledctl -d "$device,$limit" set 1 on
		ledctl -d "$chip@22:$address" set 2 on
		ledctl -d "$chip@23:$address" set 3 on
		lit_pins_are 1 "$address" '1 2 3'
		pin_is 1 "$address" each peak_on '<= 5'
	done
	run -0 ledctl --json detect 23 --yes
	json_is '[.devices[].bus] == ["1", "1", "1", "1", "1"]'
}

@test "detect gives each chip the bus that it is wired to" {
	add_mux 22 23
	plug_in aw21036:34
	plug_in aw9120:2c 23
	ledctl detect 23 --yes >ledd.ini
	grep -q 'in front of the multiplexer' ledd.ini
	run -0 ledctl --json status
	json_is '[.devices[] | [.chip, .bus]] == [["aw9120", "23"], ["aw21036", "1"]]'
}

@test "ledd holds a chip in front of a multiplexer under every name" {
	add_mux 22 23
	write_ring aw21036:34
	sed -i 's/^bus.*/bus = 22/' ledd.ini
	start_ledd
	ledctl set ring:1 red
	for bus in 1 23; do
		run -1 ledctl -d "aw21036@$bus:34,current=20mA" set 9 on
		output_has 'in use by ledd'
	done
	lit_pins_are 1 34 1
}

@test "a removed chip is darkened when it answers, though another channel now has its address" {
	add_mux 22 23
	plug_in aw21036:34 22
	plug_in aw21036:34 23
	printf '[device a]\nchip = aw21036\nbus = 22\n' >ledd.ini
	start_ledd
	ledctl set a:5 on
	fake fail 22 100000 0
	sed -i 's/^bus.*/bus = 23/' ledd.ini
	ledctl reload
	eventually grep -q 'was removed, and cannot be reached' ledd.log
	lit_pins_are 22 34 5
	fake fail 22 0 0
	eventually lit_pins_are 22 34 ''
}

@test "like chips behind every channel work side by side, and share the wire's time" {
	add_mux 22 23
	for each in "${DISTINCT_CHIPS[@]}"; do
		plug_in "$each" 22
		plug_in "$each" 23
		ledctl -d "$chip@22:$address" set 1 on
		ledctl -d "$chip@23:$address" set 2 on
		lit_pins_are 22 "$address" 1
		lit_pins_are 23 "$address" 2
	done
	printf '[device %s]\nchip = aw21036\nbus = %s\n' a 22 b 23 >ledd.ini
	start_ledd
	ledctl set a:5 on b:6 on
	pin_is 22 34 5 average '> 0'
	pin_is 23 34 6 average '> 0'
	status_is '.buses | length == 1'
}
