#!/usr/bin/env bats
# The whole examples of conf/examples, as they are shipped.

load helpers
load scenes

EXAMPLES=$ROOT/conf/examples

# ring_shows gb: which colours are lit on the first pixel.
ring_shows() {
	local lit

	lit=$(fake pins 1 34 | awk '$1 <= 3 && $2 > 0 { printf "%s", substr("rgb", $1, 1) }')
	[ "$lit" = "$1" ] || { echo "the ring shows '$lit', not '$1'"; return 1; }
}

state_is() {
	[ "$(ledctl --json status | jq -r '.layers[] | select(.name == "state").scene')" = "$1" ]
}

panel() {
	PATH=$BUILD:$PATH "$EXAMPLES/front-panel.sh" "$@"
}

@test "two programs share a voice assistant's ring" {
	fake plug 1 aw21036 34
	cp "$EXAMPLES/voice-assistant.ini" ledd.ini
	start_ledd
	eventually ring_shows rgb
	mkfifo assistant buttons
	PATH=$BUILD:$PATH "$EXAMPLES/voice-assistant.sh" <assistant 3>&- &
	STARTED+=("$!")
	assistant=$!
	PATH=$BUILD:$PATH "$EXAMPLES/voice-buttons.sh" <buttons 3>&- &
	STARTED+=("$!")
	exec 7>assistant 8>buttons

	echo wake-word >&7
	eventually state_is listening
	eventually ring_shows gb
	echo mute >&8
	eventually ring_shows r

	# The assistant goes on beneath the mute light.
	start_recording 1
	printf '%s\n' heard timer-rings answering >&7
	eventually state_is speaking
	layers_are 'mute timer state startup'
	pin_is 1 34 2 peak '== 0'

	echo volume 25 >&8
	eventually lit_pins_are 1 34 '1 2 3 4 5 6 7 8 9'
	eventually ring_shows r
	echo timer-stopped >&7
	echo unmute >&8
	eventually ring_shows gb
	total_is average '<= 300' 1:34

	exec 7>&- 8>&-
	reap "$assistant"
	[ "$status" = 0 ]
	layers_are startup
	eventually ring_shows rgb
}

@test "a server's hooks drive its front panel" {
	fake plug 1 aw9120 2c
	cp "$EXAMPLES/front-panel.ini" ledd.ini
	start_ledd
	panel disk-present disk1
	panel disk-present disk2
	panel disk-present disk3
	panel disk-removed disk1
	panel load 40
	eventually lit_pins_are 1 2c '1 6 7 12 13'

	# Both blink, and the repair of one does not end the other.
	panel disk-failed disk2
	panel disk-failed disk3
	panel disk-replaced disk2
	start_recording 1
	eventually pin_is 1 2c 7 trough '== 0 && peak > 6'
	never_dipped 1 2c 6
	panel disk-replaced disk3

	panel overheated
	panel locate
	eventually pin_is 1 2c 9 peak '> 6'
	pin_is 1 2c 2 average '> 6'
	pin_is 1 2c 3 peak '> 6'
	panel cooled
	panel found
	lit_pins_are 1 2c '1 6 7 12 13'

	panel lamp-test
	pin_is 1 2c 8 peak '> 6'
	run -2 panel disk-failed disk9
	output_has "no light or device 'disk9'"
	stop_ledd
	lit_pins_are 1 2c 1
	pin_is 1 2c 1 average '< 1'
}
