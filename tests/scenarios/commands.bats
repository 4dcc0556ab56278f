#!/usr/bin/env bats
# Each of ledctl's commands, and what it prints.
# shellcheck disable=SC2154 # plug_in and run set variables

load helpers

@test "set takes several targets in one frame, and off darkens some or all" {
	write_ring aw21036:34
	ledctl set top:36 on
	start_recording 1
	ledctl set ring:2 lime top:7,9-10 40%
	lit_pins_are 1 34 '5 7 9 10 36'
	[ "$(data_writes 1 | grep -c ' w 49 ')" = 1 ]
	ledctl off top:9-10
	lit_pins_are 1 34 '5 7 36'
	ledctl off
	lit_pins_are 1 34 ''
}

@test "every spelling of a colour gives that colour" {
	write_ring aw21036:34
	for value in '#ff8800' FF8800 '#f80' 255,136,0 '255, 136, 0' 'hsv(32,100%,100%)'; do
		ledctl set ring:1 "$value" ring:2 128
		[ "$(ledctl get ring)" = $'ring:1 ff8800\nring:2 808080' ]
		ledctl off
	done
}

@test "get prints JSON, and the environment names the device" {
	plug_in aw9120:2c
	LEDCTL_DEVICE=$device ledctl set 2 77
	run -0 ledctl -d "$device" --json get 2-1
	json_is '.pixels == [{pixel: "2", value: "77"}, {pixel: "1", value: "0"}]'
}

@test "reg reads and writes by number, name and field" {
	plug_in aw21036:34
	ledctl -d "$device" reg write GCCR 0x2a
	[ "$(ledctl -d "$device" reg read 0x6e)" = 0x2a ]
	ledctl -d "$device" reg write GCR.CLKFRQ 3
	ledctl -d "$device" reg write gcr.chipen 1
	[ "$(i2c_tool i2cget -y 1 0x34 0x00)" = 0x31 ]
	run -0 ledctl -d "$device" --json reg read GCR.CLKFRQ
	json_is '.value == 3'
}

@test "reg sends the AW9120's words high byte first" {
	plug_in aw9120:2c
	[ "$(ledctl -d "$device" reg read 0x00)" = 0xb223 ]
	ledctl -d "$device" reg write GCR 1
	[ "$(data_writes 1)" = 'i2c-block 2c w 01 00 01' ]
}

@test "reg list gives the bits of each field, and needs no chip on the bus" {
	run -0 ledctl -d aw21036@1 reg list
	output_has 'APSE(0x80) CLKFRQ(0x70) CHIPEN(0x01)'
	run -0 ledctl -d aw21036@1 --json reg list
	json_is '.registers[0] | .value == null and .fields.CLKFRQ == 112'
}

@test "reg dump writes nothing, and spares the flags that a read would clear" {
	plug_in aw21036:34
	run -0 ledctl -d "$device" --json reg dump
	json_is '.registers[] | select(.name == "WBR").value == 255'
	[ -z "$(data_writes 1)" ]
	run -0 ledctl -d "$device" --json status
	json_is '.devices[0].flags | any(. == "power-on")'
}

@test "chips lists the five from datasheets, and then their relatives" {
	run -0 ledctl --json chips
	[ "$(jq -r '.chips[:5][].name' <<<"$output" | xargs)" = "${DATASHEET_CHIPS[*]%:*}" ]
	diff <(jq -r '.chips[] | "\(.name) \(.channels)"' <<<"$output" | sort) \
		<(for each in "${!PINS[@]}"; do echo "$each ${PINS[$each]}"; done | sort)
	run -0 ledctl chips
	output_has 0x64-0x67
}

@test "detect asks first, and probes only after a yes" {
	plug_in aw21024:30
	run -2 ledctl detect 1 </dev/null
	output_has '[y/N]'
	run -2 ledctl detect 1 <<<n
	bus_is_silent 1
	run -0 ledctl detect 1 <<<y
	output_has 'chip = aw21024'
}

@test "detect tries only these chips' addresses, writes no data, and says what it cannot tell" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
	done
	fake claim 1 21
	run -0 ledctl --json detect 1 --yes
	[ "$(jq -r '.devices[].chip' <<<"$output" | xargs)" = "aw21018 null $(sibling aw210 9) \
$(sibling aw210 12) aw9120 aw21024 aw21036 is31fl3196a is31fl3196a is31fl3196a" ]
	json_is '.devices | .[1].presence == "claimed" and .[5].doubt == null and
		(.[6].doubt | test("aw21024")) and (.[7].doubt | test("no ID.*'"$(sibling is31 9)"'"))'
	[ "$(fake log 1 | cut -d ' ' -f 3 | sort -u | xargs)" = "$(echo 20 24 25 2c 2d 3{{0..9},{a..f}} 6{4..7})" ]
	[ -z "$(data_writes 1)" ]
}

@test "what detect prints is a configuration that works" {
	for each in "${ENGINE_CHIPS[@]}"; do
		plug_in "$each"
	done
	ledctl detect 1 --yes >found.ini
	ledctl -c found.ini set all on
	for each in "${ENGINE_CHIPS[@]/*:66/}"; do
		[ -z "$each" ] || pin_is 1 "${each#*:}" each average '> 6.9'
	done
	# Nothing tells it from its six-channel siblings, and a comment says so.
	lit_pins_are 1 66 '1 2 3 4 5 6'
	grep "$(sibling is31 9)" found.ini
}

@test "status exits 0 when well, 3 on a fault and 1 without an answer" {
	write_ring aw21036:34
	ledctl set ring red
	run -0 ledctl --json status
	json_is '(.ledd | not) and (.devices[0] | .ok and .name == "top" and .current == "15mA")'
	fake inject 1 34 heat 170
	run -3 ledctl status
	output_has temperature
	fake inject 1 34 unplug
	run -1 ledctl status
	output_has 'no answer'
}

@test "without ledd, play leaves a still scene on the chip, and stop all ends it" {
	write_ring aw21036:34 '[scene warm]' 'target = ring' 'color = red'
	ledctl play warm
	lit_pins_are 1 34 '1 4'
	ledctl play warm color=blue
	ledctl stop nothing-of-this-name
	lit_pins_are 1 34 '3 6'
	ledctl stop all
	lit_pins_are 1 34 ''
}

@test "with ledd, status lists what play started, and stop ends it" {
	write_ring aw21036:34 '[scene warm]' 'target = ring' 'color = red'
	start_ledd
	ledctl play warm
	run -0 ledctl --json status
	json_is '.ledd and .fps == 60 and [.layers[].name] == ["warm"] and .buses[0].bus == "1"'
	run -0 ledctl status
	output_has warm
	ledctl stop warm
	lit_pins_are 1 34 ''
	ledctl stop warm
}

@test "list has the user's scenes and the effects, the same with and without ledd" {
	write_ring aw21036:34 '[scene warm]' 'target = ring' 'color = red'
	run -0 ledctl --json list
	json_is '["warm", "solid", "breathe", "spin"] - [.scenes[].name] == []'
	bus_is_silent 1
	start_ledd
	[ "$(ledctl --json list)" = "$output" ]
	run -0 ledctl list
	output_has warm
}

@test "watch prints each change that ledd shows" {
	write_ring aw21036:34
	start_ledd
	in_background "$BUILD/ledctl" watch >seen
	eventually grep -x 'ring 000000 000000' seen
	ledctl set ring:2 ff8800
	eventually grep -x 'ring 000000 ff8800' seen
	kill -TERM "$PID"
	reap "$PID"
	[ "$status" = 0 ]
}

@test "check passes a good file, names the line in a bad one, and touches no bus" {
	write_ring aw21036:34
	run -0 ledctl check
	[ -z "$output" ]
	printf '%s\n' '[scene a]' 'color = bleu' >bad.ini
	run -2 ledctl check bad.ini
	output_has 'bad.ini:2: '
	run -2 --separate-stderr ledctl --json check bad.ini
	json_is '(.ok | not) and .faults[0].line == 2'
	bus_is_silent 1
}

@test "--trace prints every transfer on stderr, with its register's name" {
	for each in aw21036:34=UPDATE aw21024:30=GCCR aw21018:20=SL00 aw9120:2c=CMDR is31fl3196a:64=PWM1; do
		plug_in "${each%=*}"
		start_recording 1
		run -0 --separate-stderr ledctl -d "$device" --trace set 1 255
		[ -z "$output" ]
		[[ $stderr == *"${each#*=}"* ]]
		[ "${#stderr_lines[@]}" = "$(fake log 1 | wc -l)" ]
	done
}

@test "--help lists every command, and each has its own with an example" {
	commands=$(ledctl --help | awk '/[Cc]ommands.*:$/ { on = 1; next } !NF { on = 0 } on { print $1 }')
	for command in set get off reg chips detect status play stop list stream watch check; do
		grep -qx "$command" <<<"$commands"
	done
	[[ $commands == set*toggle*status*during*check*detect*config*reg* ]]
	for command in $commands; do
		run -0 ledctl "$command" --help
		[[ $output == Usage:*Example*ledctl*" $command"* ]]
	done
}

@test "both programs tell the same version" {
	run -0 ledctl --version
	[[ $output =~ ^ledctl\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
	[ "$("$BUILD/ledd" --version)" = "${output/ledctl/ledd}" ]
}

@test "output that cannot be written is a failure" {
	status=0
	ledctl chips >/dev/full || status=$?
	[ "$status" = 1 ]
}
