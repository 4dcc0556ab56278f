#!/usr/bin/env bats
# Input as people and their tools write it, where that needs the programs themselves.
# shellcheck disable=SC2154 # run sets stderr

load helpers

setup() {
	common_setup
	write_ring aw21036:34
}

streams_every_form() {
	local form

	for form in 'ff0000,0000ff\n' '#ff0000 #0000ff\r\n' '\xef\xbb\xbfff0000 0000ff' \
		'# a remark\r00ff0000ff00\rff00000000ff\r' 'ff0000\r\t0000ff\r\n'; do
		ledctl off
		printf '%b' "$form" | ledctl stream ring timeout=1 h
		lit_pins_are 1 34 '1 6'
	done
	for form in '\r' '\r\n'; do
		run -2 ledctl stream ring < <(printf '%b' "ff00000000ff${form}ff0000${form}0000ff$form")
		output_has 'line 2 of the input: the frame has 6 hex digits'
	done
}

@test "stream reads frames however they are saved, without ledd" {
	streams_every_form
}

@test "stream reads frames however they are saved, with ledd" {
	start_ledd
	streams_every_form
}

@test "a bus may have the kernel's name" {
	ledctl -d aw21036@i2c-1 set 2..3 on
	lit_pins_are 1 34 '2 3'
}

@test "a message quotes an argument as it was typed" {
	run -2 ledctl play solid 'duration=90 secnds'
	output_has "'90 secnds' is not a time"
}

@test "a closed pipe is named as the cause" {
	run -1 python3 -c 'import os, subprocess, sys
r, w = os.pipe()
os.close(r)
sys.exit(subprocess.call(sys.argv[1:], stdout=w))' "${ON_FAKE[@]}" "$BUILD/ledctl" identify hold=20ms
	output_has 'cannot write the output: its reader has gone'
}

@test "watch ends in silence once its reader has had enough" {
	run -1 python3 -c 'import os, subprocess, sys
r, w = os.pipe()
os.close(r)
sys.exit(subprocess.call(sys.argv[1:], stdout=w))' "${ON_FAKE[@]}" "$BUILD/ledctl" watch
	[ -z "$output" ]
}

# offers PART ARGUMENT...
offers() {
	run -2 ledctl "${@:2}" </dev/null
	output_has "$1"
}

@test "a wrong command, key or option is offered the one that was meant" {
	offers "did you mean 'brightness'?" dim ring 50
	offers "did you mean 'failure'?" during thinking fail=error -- true
	offers "did you mean 'period'?" during thinking peroid=1s -- true
	offers "did you mean 'max'?" feed meter mx=4
	offers 'did you mean target=ring?' during thinking ring -- true
	offers 'did you mean target=4?' play solid 4
	offers 'did you mean value=4?' play progress 4
	offers 'no option --fade; did you mean fade=1s?' toggle ring --fade 1s
	offers 'did you mean fade=1s?' --fade=1s toggle ring
	offers 'did you mean max=4?' feed meter --max 4
	offers "no option --fast; see 'ledctl --help'" toggle ring --fast
}

@test "the keys of ledctl's own commands may be spelt as those of a request" {
	echo 4 | ledctl feed progress max = 4 fade=1 ms target=ring 1
	ledctl during solid target = ring 2 layer = mine success = solid -- true
	lit_pins_are 1 34 '4 5 6'
	ledctl watch duration=1 ms
	ledctl config pwm-frequency = 32kHz
	[ "$(ledctl config pwm-frequency)" = 'pwm-frequency = 32kHz' ]
	offers 'hold= is given twice' identify hold=0 hold=1s
	offers 'gamma= is given twice' config gamma=2 gamma=1
	offers "did you mean 'duration'?" watch duraton=1s
	offers 'feed takes no value' feed meter value=3
}

@test "a percent sign may stand apart" {
	start_ledd
	run -0 ledctl brightness ring 0.5 % fade=0s
	[ -z "$output" ]
	[ "$(ledctl brightness ring)" = 0.5% ]
}

@test "a picture is well-formed whatever its names" {
	printf '[scene a\xef\xbf\xbf<b]\n' >>ledd.ini
	ledctl render $'a\xef\xbf\xbf<b' -o a.svg
	python3 -c 'import xml.dom.minidom; xml.dom.minidom.parse("a.svg")'
}

@test "completion quotes what it offers, and finds a file under ~" {
	# shellcheck disable=SC2016
	printf '%s\n' '[scene a`id`]' >mine.ini
	# shellcheck disable=SC2016
	HOME=$WORK PATH=$BUILD:$PATH run -0 bash -c '. "$1"; COMP_LINE=$2 COMP_POINT=${#2}
		_ledctl ledctl "${2##* }"; echo "${COMPREPLY[*]}"' - "$ROOT/conf/completion/ledctl.bash" \
		'ledctl --config ~/mine.ini play a\`'
	# shellcheck disable=SC2016
	[ "$output" = 'a\`id\`' ]
}

@test "asp reads a driver's array" {
	printf '%s\r\n' 'static int code[MAX] = {' '0xbf00, /* all off */ 0x2,' '};' >code.c
	[ "$(ledctl asp assemble code.c)" = $'bf00\n0002' ]
}

keys_in_help() {
	ledctl "$@" | sed -n 's/^  \([a-z]*\)=.*/\1/p' | paste -sd ' '
}

@test "--help lists the keys that apply" {
	[ "$(keys_in_help play --help)" = "$(ledctl --complete play solid '' | tr -d = | paste -sd ' ')" ]
	[[ $(keys_in_help play progress --help) == *' background period rise fall repeat value from '* ]]
	[[ $(keys_in_help help spin) == *' period rise on fall off tail bounce repeat brightness '* ]]
	[[ $(keys_in_help blink --help) == 'background period '* ]]
	[[ $(keys_in_help set --help) == 'background repeat brightness '* ]]
	run -2 ledctl spin
	output_has "did you mean 'ledctl play spin'?"
}

@test "list shows scenes, lights and layers, on a terminal as in a pipe" {
	start_ledd
	ledctl play thinking target=ring
	[ "$(ledctl list scenes | awk 'NR > 1 { print $1 }')" = "$(ledctl --json list | jq -r '.scenes[].name')" ]
	[ "$(ledctl list lights | awk 'NR > 1 { $1 = $1; print }')" = 'ring 2 rgb top' ]
	[ "$(ledctl list layers | awk 'NR > 1 { $1 = $1; print }')" = 'state thinking ring 50' ]
	json_is '.layers[0].name == "state"' "$(ledctl --json list)"
	run -0 python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' "${ON_FAKE[@]}" "$BUILD/ledctl" list </dev/null
	[[ $output == SCENE*LIGHT*ring*LAYER*state* ]]
	[ "$(ledctl list)" = "${output//$'\r'/}" ]
}

arguments_are_read_as_meant() {
	ledctl set ring 255 0 0
	lit_pins_are 1 34 '1 4'
	ledctl set ring '0 255 0'
	lit_pins_are 1 34 '2 5'
	ledctl play solid 'color=red blue' target=ring layer=two
	lit_pins_are 1 34 '1 6'
	ledctl off ring 2
	lit_pins_are 1 34 1
	run -2 ledctl set ring $'lime\noff all'
	run -2 ledctl set ring white brightness=0.5
	output_has 'could mean 50% or 0.5%'
	lit_pins_are 1 34 1
	ledctl during solid target=ring 2 success=solid -- true
	lit_pins_are 1 34 '1 4 5 6'
	ledctl stream ring 2 timeout=1 h <<<00ff00
	lit_pins_are 1 34 '1 5'
	[ "$(ledctl identify hold=0 ring 2 | cut -d ' ' -f 1 | paste -sd ' ')" = 'ring:2 ring:2 ring:2' ]
	[ "$(ledctl identify 1 5 hold=0)" = $'channel 1\nchannel 5' ]
}

@test "a setting in fractions is refused with both spellings" {
	run -2 ledctl config white-balance=1/0.7/0.5
	output_has 'could mean 100%/70%/50% or 1%/0.7%/0.5%'
	run -2 ledctl -d aw21036@1,white-balance=1/0.7/0.5 set 1 on
	output_has 'could mean 100%/70%/50% or 1%/0.7%/0.5%'
	[ "$(ledctl config white-balance)" = 'white-balance = 100%/100%/100%' ]
}

@test "the configurations of the earlier releases load, and get no warning" {
	for file in "$ROOT"/tests/fixtures/config/*/*.ini; do
		run -0 --separate-stderr ledctl --sim -c "$file" list scenes
		[ -z "$stderr" ]
		while read -r scene; do
			grep -qi "^$scene .*$file" <<<"$output"
		done < <(sed -n 's/^\[scene \(.*\)\].*/\1/p' "$file")
	done
}

@test "arguments are read as meant, without ledd" {
	arguments_are_read_as_meant
}

@test "arguments are read as meant, with ledd" {
	start_ledd
	arguments_are_read_as_meant
}
