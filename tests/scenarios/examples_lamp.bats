#!/usr/bin/env bats
# The bedside lamp, and the voice ring's direction and level, as they are shipped.
# shellcheck disable=SC2154 # set by the helpers

load helpers
load scenes
load input
load monitor

EXAMPLES=$ROOT/conf/examples

lamp_is() {
	status_is ".lights[0] | $1"
}

start_lamp() {
	export STATE_DIRECTORY=$WORK/state
	mkdir "$STATE_DIRECTORY"
	fake plug 1 aw21036 34 4000
	sed "${1:-}" "$EXAMPLES/bedside-lamp.ini" >ledd.ini
	start_ledd
}

# A time zone only renames the present moment, so the time of the last `off` is moved back instead.
reboot_next_day() {
	stop_ledd
	fake inject 1 34 power-loss
	rm -r run/*
	sed -i 's/"hidden_at":[1-9][0-9]*/"hidden_at":1/g' "$STATE_DIRECTORY"/*.remembered
	start_ledd
}

@test "a button and a knob work the bedside lamp, which outlasts a reboot" {
	plug_input event0 platform-button@1a-event KEY_PROG1
	plug_input event1 platform-rotary@14-event REL_X
	start_lamp 's/^hold = .*/&\nhold-time = 100ms/'
	start_input
	click event0 KEY_PROG1
	# White would draw 540 mA, so the budget dims it.
	eventually pin_is 1 34 each average '> 11 && average <= 400 / 36'
	for scene in reading evening ember reading; do
		send event0 KEY_PROG1=1
		eventually lamp_is ".scene == \"$scene\""
		send event0 KEY_PROG1=0
	done
	send event1 REL_X=-17 REL_X=1
	eventually pin_is 1 34 1 average '> 0.3 && average < 0.5'
	click event0 KEY_PROG1
	eventually lit_pins_are 1 34 ''

	stop_ledd
	fake inject 1 34 power-loss
	rm -r run/*
	start_ledd
	lamp_is '(.on | not) and .brightness == 20'
	input_has_loaded 2
	click event0 KEY_PROG1
	eventually lamp_is '.on and .scene == "reading"'
	eventually pin_is 1 34 1 average '> 0.3 && average < 0.5'
}

@test "the lamp is dim at night, and its sunrise goes on after a power cut until it is put out" {
	start_lamp 's/mon-fri/mon-sun/; s/^\(on-.*\) fade=1min/\1/'
	TZ=$(zone_at 23:00:00) start_monitor
	ledctl on lamp color=red
	eventually pin_is 1 34 1 average '> 0.3 && average < 0.5'
	ledctl brightness lamp 5%
	ledctl off lamp
	stop_monitor

	reboot_next_day
	TZ=$(zone_at 06:57:00) start_monitor
	eventually status_is '.layers[0].remaining_ms | . > 160000 and . <= 180000'
	eventually pin_is 1 34 1 average '> 9 && average < 11'
	ledctl toggle lamp
	lit_pins_are 1 34 ''
	stop_monitor
	TZ=$(zone_at 07:10:00) start_monitor
	eventually layers_are 'sunrise manual'
	lit_pins_are 1 34 ''
	stop_monitor

	reboot_next_day
	TZ=$(zone_at 07:29:58) start_monitor
	eventually lamp_is '.on and .scene == "daylight"'
	eventually lit_pins_are 1 34 ''
}

@test "the voice assistant's ring points at the speaker, and follows its own voice" {
	fake plug 1 aw21036 34 4000
	cp "$EXAMPLES/voice-assistant.ini" ledd.ini
	start_ledd
	mkfifo events levels
	PATH=$BUILD:$PATH "$EXAMPLES/voice-assistant.sh" <events 3>&- &
	STARTED+=("$!")
	exec 7>events
	echo speaker 90 >&7
	eventually pin_is 1 34 12 average '> 14'
	eventually pin_is 1 34 3 average '< 1'
	echo speaker 270 >&7
	eventually pin_is 1 34 30 average '> 14'
	eventually pin_is 1 34 12 average '< 1'
	echo heard >&7
	eventually pin_is 1 34 12 average '> 10'
	pin_is 1 34 29 average '> 12'
	echo 'done' >&7
	eventually layers_are startup

	exec 8<>levels
	in_background "$BUILD/ledctl" feed voice <levels 7>&- 8>&-
	echo 100 >&8
	eventually pin_is 1 34 2 average '> 14'
	echo 0 >&8
	eventually pin_is 1 34 2 average '> 0 && average < 2'
	exec 7>&- 8>&-
	reap "$PID"
	eventually layers_are startup
}
