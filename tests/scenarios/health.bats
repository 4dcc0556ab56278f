#!/usr/bin/env bats
# status, diagnose, and the faults that sim injects.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers
load chip_helpers

@test "status tells the identity, and a fault once, even if reg read saw it first" {
	write_ring aw21036:34
	ledctl set ring:1 red
	run -0 ledctl status
	output_has 'ID 0x18, version 0xa8'
	output_has power-on
	fake inject 1 34 dip
	[ "$(ledctl reg read UVCR.UVST)" = 0x01 ]
	ledctl wake
	run -3 ledctl status
	output_has under-voltage
	run -0 ledctl --json status
	json_is '.devices[0].flags == []'
}

@test "a failure in the middle of status loses no flag" {
	write_ring aw21036:34
	for skip in 0 1 2 3 4 5; do
		fake inject 1 34 dip
		fake fail 1 1 $skip
		run -1 ledctl status
		run -3 ledctl status
		output_has under-voltage
	done
}

@test "a flag that ledd has read outlasts ledd, unless it was reported" {
	write_ring aw21036:34 'health-interval = 100ms'
	start_ledd
	ledctl set ring:1 red
	eventually status_is '.devices[0].flags == []'
	fake inject 1 34 dip
	eventually grep -q under-voltage ledd.log
	stop_ledd
	run -3 ledctl --json status
	json_is '.devices[0].flags == ["under-voltage"]'
}

check_diagnosis() {
	ledctl set ring:1 red
	fake inject 1 34 open 30
	start_recording 1
	run -0 ledctl diagnose
	output_has 'top: no open or shorted LED'
	fake inject 1 34 open 5
	fake inject 1 34 short 3
	run -3 ledctl diagnose
	output_has 'pin 5 is open (ring:2, green)'
	output_has 'pin 3 is shorted (ring:1, blue)'
	run -3 ledctl --json diagnose
	json_is '.devices[0] | .name == "top" and .open == [5] and .short == [3]'
	lit_pins_are 1 34 1
	pin_is 1 34 2 peak '> 0.9 && peak <= 1'
	pin_is 1 34 1 average '> 14.8 && peak_on <= 15'
}

@test "diagnose names pins and pixels, and takes no unwired pin for a fault" {
	write_ring aw21036:34
	check_diagnosis
}

@test "under ledd it does the same" {
	write_ring aw21036:34
	start_ledd
	check_diagnosis
}

@test "an interrupted diagnosis restores the picture, and the next command repairs a killed one" {
	write_ring aw21036:34
	ledctl set ring:1 red
	for signal in TERM KILL; do
		start_recording 1
		fake speed 1 8000
		in_background "$BUILD/ledctl" diagnose
		eventually pin_is 1 34 2 peak '> 0'
		kill "-$signal" "$PID"
		fake speed 1 0
		reap "$PID"
		[ $signal = TERM ] || ledctl set ring:1 red
		lit_pins_are 1 34 1
		pin_is 1 34 1 average '> 14.8'
		pin_is 1 34 2 peak '<= 1'
	done
}

@test "several clients of ledd each get their own answer" {
	write_ring aw21036:34
	fake inject 1 34 open 2
	start_ledd
	ledctl set ring:1 red
	fake speed 1 100000
	local pids=()
	for name in VER RESET WBR GCCR; do
		in_background "$BUILD/ledctl" reg read $name >"$name"
		pids+=("$PID")
		ask diagnose >"diagnosis-$name" 3>&- &
		pids+=($!)
	done
	for pid in "${pids[@]}"; do
		reap "$pid"
		[ "$status" = 0 ]
	done
	[ "$(cat VER RESET WBR GCCR | xargs)" = '0xa8 0x18 0xff 0xbf' ]
	for file in diagnosis-*; do
		json_is '.devices[0].open == [2]' "$(cat "$file")"
	done
	lit_pins_are 1 34 1
}

@test "under ledd a missing chip fails its own questions only" {
	write_ring aw21036:34 '[device gone]' 'chip = aw21018' 'bus = 1'
	start_ledd
	run -1 ledctl -d gone reg read GCR
	output_has 'no answer'
	run -1 ledctl diagnose
	output_has 'no answer'
	run -2 ledctl reg read GCR
	output_has '-d NAME'
	run -0 ledctl -d top diagnose
	run -3 ledctl status
	output_has FAILING
	plug_in aw21018:20
	eventually ledctl -d gone reg read GCR
	pin_is 1 20 each peak '== 0'
}

@test "sim breaks LEDs, cuts and dips the supply, heats and unplugs" {
	ledctl --sim set ring:1 red
	ledctl --sim sim open 14
	ledctl --sim sim short 2-3
	run -3 ledctl --sim --json diagnose
	json_is '.devices[0] | .open == [14] and .short == [2, 3]'
	ledctl --sim sim good all
	ledctl --sim diagnose
	ledctl --sim status
	for fault in power-loss:0:power-on dip:3:under-voltage heat:3:over-temperature; do
		IFS=: read -r word code flag <<<"$fault"
		ledctl --sim wake
		ledctl --sim sim "$word"
		json_is '.pins[0].average_ma == 0' "$(ledctl --sim --json sim pins)"
		run "-$code" ledctl --sim status
		output_has "$flag"
	done
	run -1 ledctl --sim diagnose
	ledctl --sim sim cool
	ledctl --sim sim unplug
	run -1 ledctl --sim wake
	output_has 'no answer'
	ledctl --sim sim plug
	ledctl --sim wake
	json_is '.pins[0].average_ma > 1' "$(ledctl --sim --json sim pins)"
	run -2 ledctl -d aw21036@1 sim dip
	output_has 'real chip'
}
