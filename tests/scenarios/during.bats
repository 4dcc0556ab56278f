#!/usr/bin/env bats
# `during` shows a scene while a command runs, and stays out of that command's way.
# shellcheck disable=SC2154,SC2016 # set by the helpers; the commands' own shells expand

load helpers
load scenes

setup() {
	common_setup
	write_ring aw21036:34 'health-interval = 50ms' '[scene good]' 'color = lime' \
		'[scene bad]' 'color = red'
}

# hold NAME WORD...: runs a command until the file NAME.go exists. It then exits with 7.
hold() {
	in_background "$BUILD/ledctl" during "${@:2}" -- \
		sh -c ': >$0.runs; until [ -e $0.go ] || [ ! -e $0.runs ]; do sleep 0.02; done; exit 7' "$1" 2>"$1.log"
	eventually test -e "$1.runs"
}

# let_go NAME PID
let_go() {
	: >"$1.go"
	reap "$2"
	[ "$status" = 7 ]
}

passes_all_through() {
	run -5 --separate-stderr ledctl during solid -- sh -c 'cat; echo "$@" >&2; exit 5' - --json -h -- 'a b' <<<in
	[ "$output/$stderr" = 'in/--json -h -- a b' ]
	run -127 ledctl during solid -- no-such-program
	output_has "'no-such-program': command not found"
	run -126 ledctl during solid -- ./ledd.ini
	run -0 i2c_tool python3 -c 'import subprocess, sys; print(subprocess.call(sys.argv[1:]))' \
		"$BUILD/ledctl" during solid -- sh -c 'kill -USR1 $$'
	[ "$output" = "-$(kill -l USR1)" ]
	[ "$(ledctl during solid -- ls /proc/self/fd)" = "$("${ON_FAKE[@]}" ls /proc/self/fd)" ]
	[ "$(ledctl during solid -- grep '^Sig[BI]' /proc/self/status)" = "$(env grep '^Sig[BI]' /proc/self/status)" ]
	run -4 "${ON_FAKE[@]}" env --ignore-signal=CHLD "$BUILD/ledctl" during solid -- sh -c 'exit 4'
	lit_pins_are 1 34 ''
}

@test "input, output, options, descriptors and status pass through, with ledd and without" {
	passes_all_through
	start_ledd
	passes_all_through
}

@test "a command that cannot be run has a shell's status, its reason, and the failure's scene" {
	run -126 ledctl during solid target=ring:1 failure=bad -- ./ledd.ini
	output_has "cannot run './ledd.ini': Permission denied"
	lit_pins_are 1 34 1
	run -127 ledctl during solid target=ring:2 failure=bad -- ./missing
	output_has "cannot run './missing': No such file or directory"
	lit_pins_are 1 34 '1 4'
}

shows_and_gives_back() {
	ledctl set ring:1 red ring:2 off
	hold a solid color=blue target=ring
	lit_pins_are 1 34 '3 6'
	fake inject 1 34 power-loss
	eventually lit_pins_are 1 34 '3 6'
	let_go a "$PID"
	lit_pins_are 1 34 1
	rm a.*
	ledctl during solid target=ring:2 success=good failure=bad -- true
	eventually lit_pins_are 1 34 '1 5'
	run -1 ledctl during solid target=ring:2 success=good failure=bad -- false
	eventually lit_pins_are 1 34 '1 4'
}

@test "the scene shows and heals, and then the old light and the outcome show" {
	shows_and_gives_back
	start_ledd
	shows_and_gives_back
}

@test "without ledd, other commands work meanwhile, and the scene returns over them, on every chip" {
	for each in "${CHIPS[@]}"; do
		write_ring "$each"
		for scene in solid 'breathe period=520ms' 'blink engine=host period=100ms'; do
			# shellcheck disable=SC2086 # a list of words
			hold a $scene color=blue target=ring:1
			ledctl set ring red
			eventually lit_pins_are 1 "$address" '3 4'
			ledctl toggle ring:2
			eventually lit_pins_are 1 "$address" 3
			let_go a "$PID"
			lit_pins_are 1 "$address" 1
			[ ! -s a.log ]
			rm a.*
		done
	done
}

@test "without ledd, the newer of two shows, and they leave no light in whichever order they end" {
	for order in 'a b 1 4' 'b a 3 6'; do
		read -r first last pins <<<"$order"
		declare -A pid
		hold a solid color=blue target=ring
		pid[a]=$PID
		hold b solid color=red target=ring
		pid[b]=$PID
		lit_pins_are 1 34 '1 4'
		let_go "$first" "${pid[$first]}"
		eventually lit_pins_are 1 34 "$pins"
		let_go "$last" "${pid[$last]}"
		lit_pins_are 1 34 ''
		[ -z "$(cat a.log b.log)" ]
		rm a.* b.*
	done
}

@test "without ledd, the budget holds when the scene returns beside a new light" {
	plug_in_for 15 aw21024:30
	write_ring aw21036:34 'budget = 20mA' '[device side]' 'chip = aw21024' 'bus = 1' \
		'address = 30' "$limit_keys"
	hold a solid color=red target=ring:1
	ledctl set side:1 on
	eventually pin_is 1 34 1 average '> 9'
	pin_is 1 34 1 average '<= 10'
	pin_is 1 30 1 average '<= 10'
	let_go a "$PID"
	pin_is 1 30 1 average '> 14'
}

@test "without ledd, a limit that is lowered meanwhile holds when the scene returns, and afterwards" {
	local -A gives=([file]='-c ledd.ini' [words]='-c /dev/null -d aw21036@1,rext=4k,current=15mA')

	for holder in file words; do
		for lowered in 'config rext=2k current=5mA' '-c low.ini set 2 on'; do
			fake plug 1 aw21036 34 2000
			sed 's/15mA/5mA/; s/4k/2k/' ledd.ini >low.ini
			# shellcheck disable=SC2086 # lists of words
			hold a solid target=1 ${gives[$holder]}
			# shellcheck disable=SC2086
			LEDCTL_CONFIG=/dev/null ledctl -d aw21036@1 $lowered
			start_recording 1
			eventually pin_is 1 34 1 average '> 4'
			let_go a "$PID"
			ledctl -c /dev/null -d aw21036@1 set 3 on
			pin_is 1 34 each peak_on '<= 5'
			rm a.* run/*
		done
	done
}

@test "without ledd, a limit that is raised meanwhile does not brighten the scene" {
	hold a solid target=1
	ledctl -c /dev/null -d aw21036@1 config current=20mA
	eventually pin_is 1 34 1 average '> 14'
	pin_is 1 34 1 peak '<= 15'
	let_go a "$PID"
}

@test "without ledd, the scene returns to an SN3218 whose resistor is named meanwhile" {
	plug_in_for 5 sn3218:54
	export LEDCTL_CONFIG=/dev/null
	hold a solid target=1 -d "$device,rext=3.3k"
	ledctl -d "$device,$limit" set 1 off 2 on
	eventually lit_pins_are 1 54 '1 2'
	let_go a "$PID"
	run -0 ledctl -d "$device" config rext
	output_has 15.2k
}

refuses_bad_input() {
	for words in nothing 'solid color=nope' 'solid success=nothing' 'solid failure=steps' \
		'solid success=' 'solid success=good success=bad' 'solid target=1 failure=bad' \
		'solid until=disconnect' color=red ''; do
		# shellcheck disable=SC2086 # a list of words
		run -2 ledctl during $words -- touch ran
	done
	run -2 ledctl during solid touch ran
	output_has 'after --'
	[ ! -e ran ]
}

@test "bad input runs nothing" {
	refuses_bad_input
	bus_is_silent 1
	start_ledd
	refuses_bad_input
}

@test "a missing chip or ledd is one warning, and the command runs" {
	run -3 ledctl -d aw21036@1:0x35 during solid success=solid failure=solid -- sh -c 'exit 3'
	[[ ${#lines[@]} == 1 && $output == 'ledctl: warning: '* ]]
	run -3 ledctl -s "$LEDCTL_SOCKET" during solid -- sh -c 'exit 3'
	output_has 'warning: ledd does not answer'
}

@test "SIGTERM goes to the command, which decides the status" {
	in_background "$BUILD/ledctl" during solid -- \
		sh -c 'trap "exit 9" TERM; : >runs; while [ -e runs ]; do sleep 0.02; done'
	eventually test -e runs
	kill -TERM "$PID"
	reap "$PID"
	[ "$status" = 9 ]
	lit_pins_are 1 34 ''
}

@test "Ctrl-C at a terminal reaches the command, and plays no failure" {
	cat >press.py <<-'END'
		import os, pty, signal, sys
		pid, terminal = pty.fork()
		if pid == 0:
		    signal.signal(signal.SIGINT, signal.SIG_DFL)
		    os.execvp(sys.argv[1], sys.argv[1:])
		os.read(terminal, 100)
		os.write(terminal, b"\3")
		print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
	END
	run -0 python3 press.py "${ON_FAKE[@]}" "$BUILD/ledctl" during solid failure=bad -- sh -c 'echo; exec sleep 20'
	[ "$output" = -2 ]
	lit_pins_are 1 34 ''
	run -0 python3 press.py "${ON_FAKE[@]}" "$BUILD/ledctl" during solid -- \
		sh -c 'trap "exit 0" INT; echo; while [ -e press.py ]; do sleep 0.02; done'
	[ "$output" = 0 ]
}

@test "under ledd, two at once keep their own light, and kill -9 leaves none" {
	printf '%s\n' '[scene pair]' 'target = ring:1' 'color = red' 'with = mate' \
		'[scene mate]' 'target = ring:2' 'color = blue' >>ledd.ini
	start_ledd
	hold a pair
	first=$PID
	hold b pair
	let_go b "$PID"
	lit_pins_are 1 34 '1 6'
	kill -KILL "$first"
	eventually lit_pins_are 1 34 ''
	layers_are ''
}

@test "the scene returns with a ledd that restarts, and the command outlives one that stays away" {
	start_ledd
	hold a bad
	holder=$PID
	stop_ledd
	start_ledd
	eventually status_is '[.layers[].scene] == ["bad"]'
	stop_ledd
	let_go a "$holder"
	[ "$(wc -l <a.log)" = 1 ]
}

@test "a scene that was switched off stays so with a ledd that restarts, and a later one shows" {
	start_ledd
	hold a bad target=ring:1
	holder=$PID
	ledctl off ring
	hold b good target=ring:2
	later=$PID
	stop_ledd
	start_ledd
	eventually status_is '[.layers[].scene] | sort == ["bad", "good"]'
	eventually lit_pins_are 1 34 5
	ledctl on ring
	lit_pins_are 1 34 '1 5'
	let_go b "$later"
	let_go a "$holder"
}

@test "a frozen ledd holds up neither the command nor its end for more than 2 s" {
	start_ledd
	hold a bad failure=bad
	kill -STOP "$LEDD"
	began=$(now_ms)
	let_go a "$PID"
	ended=$(now_ms)
	# date inherits the sanitized fake bus, and has a leak of its own.
	run -0 --separate-stderr ledctl during bad success=good -- \
		env ASAN_OPTIONS=detect_leaks=0 date +%s%3N
	finished=$(now_ms)
	kill -CONT "$LEDD"
	((ended - began < 2000 && output - ended < 2000 && finished - output < 2000))
	[[ $stderr == *'ledd does not answer'* ]]
	eventually layers_are ''
}
