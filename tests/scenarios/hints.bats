#!/usr/bin/env bats
# On a terminal, ledctl says why a change will not be seen, and completes the lights' commands.

load helpers

setup() {
	common_setup
	write_ring aw21036:34
	start_ledd
}

on_terminal() {
	python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' "${ON_FAKE[@]}" "$BUILD/ledctl" "$@" </dev/null | tr -d '\r'
}

offered() {
	ledctl --complete "$@" | paste -sd ' '
}

@test "a note names what covers a change, on a terminal only" {
	ledctl play alert target=ring:1
	[ "$(on_terminal set ring:1 red)" = "ledctl: note: the layer 'alert', of priority 80, covers this until it ends" ]
	[[ $(on_terminal toggle ring) == *'covers part of this'* ]]
	[ -z "$(on_terminal set ring:2 red)" ]
	[ -z "$(ledctl set ring red 2>&1)" ]
	[ "$(ask 'set ring red')" = ok ]
	[ -z "$(on_terminal play alert priority=60)" ]
}

@test "a note says which brightness is 0" {
	ledctl brightness ring 0
	[[ $(on_terminal set ring red) == *'brightness of ring is 0%'* ]]
	[ -z "$(on_terminal play alert)" ]
	[[ $(on_terminal on ring) != *brightness* ]]
	ledctl brightness 0
	[[ $(on_terminal play alert) == *'master brightness is 0%'* ]]
}

@test "a note says that stop has found no such layer, on a terminal only" {
	ledctl play alert
	[ "$(on_terminal stop fade=1s alrt)" = "ledctl: note: there is no layer 'alrt' to stop; did you mean 'alert'?" ]
	run -0 ledctl stop alrt
	[ -z "$output" ]
	ledctl play thinking
	[ -z "$(on_terminal stop thinking)$(on_terminal stop ALERT)$(on_terminal stop all)" ]
	status_is '.layers == []'
	stop_ledd
	[ "$(on_terminal stop alert)" = "ledctl: note: there is no layer 'alert' to stop" ]
}

@test "check changes nothing" {
	json_is '. == {effect: "solid", covered_by: [], dimmed_out: [], brightness: 100}' "$(ask 'check set ring red')"
	status_is '.layers == []'
	for words in '' set play next 'play nothing' 'stop all' 'on nowhere'; do
		[[ $(ask "check $words") == 'error 2 '* ]]
	done
}

@test "the commands for lights and scripts complete" {
	[ "$(offered on ri) $(offered toggle ring f) $(offered brightness '')" = 'ring fade= all ring' ]
	[ "$(offered next idle thi) $(offered feed meter m)" = 'thinking min= max= match=' ]
	[ "$(offered during thi) $(offered during idle failure=err)" = 'thinking failure=error' ]
	[ -z "$(offered during idle -- make -)" ]
	ledctl play thinking
	[ "$(offered stop '')" = 'all state thinking' ]
}

@test "an on that leaves a monitor's LEDs dark says why" {
	printf '%s\n' '[monitor load]' 'source = cpu' 'target = ring' >>ledd.ini
	ledctl reload
	json_is '.notes[0].message | test("monitor")' "$(ask 'verbose on ring')"
	json_is '. == {}' "$(ask 'verbose on ring color=red')"
	json_is '. == {}' "$(ask 'verbose toggle ring')"
}
