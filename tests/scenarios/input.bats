#!/usr/bin/env bats
# ledd-input beside ledd, on fake input devices. The lights a, b and c are pins 1 to 3.

load helpers
load input

KNOB='input = /dev/input/by-path/knob-event'

teardown() {
	local result=0

	[ -z "${INPUT:-}" ] || stop_input || result=1
	[ ! -e input.log ] || cat input.log
	common_teardown && return "$result"
}

# write_files LINE...
write_files() {
	printf '%s\n' '[device top]' 'chip = aw21036' 'bus = 1' 'current = 10mA' 'rext = 4k' 'gamma = 1' >ledd.ini
	printf '[light %s]\nchannels = top:%s\norder = mono\n' a 1 b 2 c 3 >>ledd.ini
	printf '%s\n' "$@" >>ledd.ini
}

start() {
	fake plug 1 aw21036 34 4000
	write_files "$@"
	start_ledd
	start_input
}

lit() {
	eventually lit_pins_are 1 34 "$1"
}

level_is() {
	[ "$(ledctl brightness "$1")" = "$2" ]
}

@test "a press, a double and a hold each send their own requests, in order" {
	plug_input event0 key-event KEY_PROG1 KEY_A
	start '[button one]' 'key = KEY_PROG1' 'press = toggle a' 'double = toggle b' 'hold-time = 400ms' \
		'hold = set c on' 'hold = brightness c 50%' 'hold = brightness c -10%'
	click event0 KEY_A
	send event0 KEY_PROG1=1 KEY_PROG1=2 KEY_PROG1=0
	lit 1
	send event0 KEY_PROG1=1 KEY_PROG1=0 KEY_PROG1=1 KEY_PROG1=0
	lit '1 2'
	send event0 KEY_PROG1=1
	lit '1 2 3'
	eventually pin_is 1 34 3 average '> 3.8 && average < 4.2'
	[ "$(grep -cv running input.log)" = 0 ]
}

@test "a hold repeats until the key is let go, also across a reload" {
	plug_input event0 key-event KEY_DOWN
	start '[button dim]' 'key = down' 'hold = brightness a -1%' 'hold-time = 10ms' 'hold-repeat = 20ms' \
		'release = on b'
	send event0 KEY_DOWN=1
	eventually status_is '.lights[0].brightness < 97'
	ledctl reload
	input_has_loaded 2
	ledctl brightness a 100%
	eventually status_is '.lights[0].brightness < 97'
	send event0 KEY_DOWN=0
	lit 2
}

@test "a fast knob loses no step, and does not wait for a bus" {
	plug_input event0 knob-event REL_X REL_Y REL_WHEEL
	start '[knob dimmer]' "$KNOB" 'up = brightness a +1%' 'down = brightness a -1%'
	ledctl on a brightness=50%
	# One write for each of these steps would take minutes.
	fake speed 1 1000
	mapfile -t steps < <(yes $'REL_WHEEL=-3\nREL_X=1\nREL_WHEEL=2\nREL_WHEEL=1' | head -n 800)
	send event0 "${steps[@]}" REL_WHEEL=30
	eventually pin_is 1 34 1 average '> 7.8 && average < 8.2'
	level_is a 80%
}

@test "an absolute knob counts its steps, and rolls over" {
	plug_input event0 knob-event ABS_X
	start '[knob dimmer]' "$KNOB" 'up = brightness a +1%' 'down = brightness a -10%'
	send event0 ABS_X=23 ABS_X=21 ABS_X=23 ABS_X=0 ABS_X=1
	eventually level_is a 74%
}

@test "devices may come late, go and return, and only those that are needed stay open" {
	start '[button any]' 'key = 148' 'press = on a' 'release = off a' '[knob dimmer]' "$KNOB" 'up = on b'
	plug_input event0 keyboard-event KEY_A
	plug_input event1 key-event KEY_PROG1
	eventually inputs_open_are event1
	send event1 KEY_PROG1=1
	lit 1
	unplug_input event1
	lit ''
	plug_input event2 key-event KEY_PROG1
	plug_input event3 knob-event REL_X
	eventually inputs_open_are 'event2 event3'
	send event3 REL_X=1
	send event2 KEY_PROG1=1
	lit '1 2'
	# The kernel's buffer has overflowed, and the release was in it.
	send event2 SYN_DROPPED=0
	lit 2
	sed 's/^ledd-input: //' input.log | diff - <(
		cat <<-END
			button any: no device has its key (waiting for it)
			knob dimmer: /dev/input/by-path/knob-event: there is no such device (waiting for it)
			running 2 sections
			button any is there
			button any: no device has its key (waiting for it)
			button any is there
			knob dimmer is there
		END
	)
}

@test "a button with an input hears that device alone, and a reload moves it" {
	plug_input event0 left-event KEY_PROG1
	plug_input event1 right-event KEY_PROG1
	start '[button left]' 'key = KEY_PROG1' 'input = /dev/input/by-path/left-event' 'press = toggle a' \
		'[button right]' 'key = KEY_PROG1' 'input = /dev/input/event1' 'press = toggle b'
	click event1 KEY_PROG1
	lit 2
	write_files '[button right]' 'key = KEY_PROG1' 'input = /dev/input/event0' 'press = toggle c'
	ledctl reload
	input_has_loaded 2
	inputs_open_are event0
	click event0 KEY_PROG1
	lit '2 3'
}

@test "SIGHUP rereads the files, and a request that fails is logged" {
	plug_input event0 keys-event KEY_1
	start '[button one]' 'key = KEY_1' 'press = on a'
	write_files '[light dot]' 'channels = top:4-6' '[button one]' 'key = KEY_1' 'press = on dot'
	kill -HUP "$INPUT"
	input_has_loaded 2
	click event0 KEY_1
	eventually grep -q "a request of a button or knob failed: .*'dot'" input.log
}

@test "a press while ledd is away is not made up for" {
	plug_input event0 keys-event KEY_1 KEY_2
	start '[button one]' 'key = KEY_1' 'press = on a' '[button two]' 'key = KEY_2' 'press = on b'
	stop_ledd
	eventually grep -q 'trying again' input.log
	click event0 KEY_1
	start_ledd
	input_has_loaded 2
	click event0 KEY_2
	lit 2
}

@test "a request is read as people type it" {
	plug_input event0 keys-event BTN_0
	start '[light dot]' 'channels = top:4-6' '[Button "one"]' 'Key = btn_0 # the red one' \
		'press = ledctl set dot #00ff00 # green' 'hold_time = 1 min' 'hold = "set top:4 off"' \
		'release = set a "50 %" ; half' '[button two]' 'key = 0x100' 'release = set top:7-9 0;255;0'
	click event0 BTN_0
	lit '1 5 8'
}

@test "--show prints lines that make a working section" {
	plug_input event0 key-event KEY_PROG1
	in_background "$BUILD/ledd-input" --root machine --show >shown 2>input.log
	INPUT=$PID
	eventually grep -q 'press a key' input.log
	click event0 KEY_PROG1
	eventually has_lines shown 5
	plug_input event1 knob-event REL_X
	eventually inputs_open_are 'event0 event1'
	send event1 REL_X=-1
	eventually has_lines shown 9
	stop_input
	diff - shown <<-END
		; Fake input: pressed
		[button NAME]
		input = /dev/input/by-path/key-event
		key = KEY_PROG1

		; Fake input: turned down
		[knob NAME]
		input = /dev/input/by-path/knob-event

	END
	start "$(sed -e '4a press = on a' -e '8a down = on b' shown)"
	click event0 KEY_PROG1
	send event1 REL_X=-1
	lit '1 2'
}

@test "check and a reload name each fault with its line" {
	fake plug 1 aw21036 34 4000
	write_files
	start_ledd
	write_files '[button one]' 'key = KEY_PORG1' 'press = togle a' 'hold = next mute nihgt' \
		'double = on d' 'release = status' '[knob dimmer]' 'up = brightness a' 'down = on a scene=nihgt'
	for command in check reload; do
		run -2 ledctl "$command"
		output_has "ledd.ini:17: key: there is no key 'KEY_PORG1'; did you mean 'KEY_PROG1'?"
		output_has "ledd.ini:18: press: there is no request 'togle'; did you mean 'toggle'?"
		[[ $output == *ledd.ini:19:\ hold:*nihgt*ledd.ini:20:\ double:*"'d'"* ]]
		output_has 'ledd.ini:21: release: this changes no light'
		output_has "ledd.ini:22: the knob needs 'input = ...'"
		output_has 'ledd.ini:23: up: this changes no light'
		[[ $output == *ledd.ini:24:\ down:*nihgt* ]]
	done
}

@test "ledd-input(8) has every option and key, and ledctl does without libevdev" {
	for word in $("$BUILD/ledd-input" --help | grep -oE -- '--[a-z]+') \
		$(grep -oP '\{"\K[a-z-]+(?=", )' "$ROOT/src/config/inputs.c"); do
		grep -qF -- "*$word*" "$ROOT/man/ledd-input.8.scd"
	done
	run -0 ldd "$BUILD/ledctl"
	[[ $output != *libevdev* ]]
}
