#!/usr/bin/env bats
# The tutorial, the recipes and the README do what they say, section by section.

load helpers
load scenes
load page_examples

tutorial() {
	run_examples "$ROOT/man/chipctl-tutorial.7.scd" "$1"
}

recipe() {
	run_examples "$ROOT/man/chipctl-recipes.7.scd" DESCRIPTION
	run_examples "$ROOT/man/chipctl-recipes.7.scd" "$1"
}

simulated_status_is() {
	ledctl --sim --json status | jq -e "$1"
}

@test "the tutorial goes from a simulated chip to the service" {
	unset LEDCTL_SOCKET
	for section in DESCRIPTION 'A DEVICE' 'A LIGHT' 'A SCENE' 'A LAYER'; do
		tutorial "$section"
	done
	simulated_status_is '.lights[0] | .on and .color == "008080" and .brightness == 100'
	tutorial 'A MONITOR'
	eventually simulated_status_is 'any(.layers[]; .name == "load" and .effect == "meter" and .visible)'
	stop_started
	export LEDCTL_SOCKET=$WORK/ledd.sock
	tutorial 'ON A RASPBERRY PI'
	eventually pin_is 1 34 1 peak '> 14'
	eventually status_is 'any(.layers[]; .name == "load")'
}

@test "the README's script, PiGlow, panel and lamp work" {
	run_examples "$ROOT/README.md" 'A script'
	pin_is 1 34 1 average '> 14'
	run_examples "$ROOT/README.md" 'A PiGlow'
	eventually pin_is 1 54 11 average '> 0'
	: >ledd.ini
	run_examples "$ROOT/README.md" 'A front panel'
	eventually status_is 'any(.layers[]; .name == "load" and .effect == "progress")'
	: >ledd.ini
	run_examples "$ROOT/README.md" 'A lamp'
	status_is '.lights[0] | .on and .scene == "candle" and .brightness == 80'
}

@test "the build light keeps only its last outcome over the glow" {
	recipe 'A BUILD LIGHT'
	eventually layers_are 'build startup'
	status_is '.lights[0].scene == "passed"'
}

@test "the front panel's recipe shows its load, and finds the machine" {
	recipe 'A FRONT PANEL'
	eventually status_is '[.layers[].name] | index("load") and index("locate")'
}

@test "the PiGlow's recipe shows this machine's memory" {
	recipe 'A PIGLOW'
	eventually pin_is 1 54 11 average '> 0'
}

@test "the lamp's recipe leaves its button working" {
	TZ=$(zone_at 12:00:00) recipe 'A BEDSIDE LAMP'
	plug_input event0 platform-button@1a-event KEY_PROG1
	eventually inputs_open_are event0
	click event0 KEY_PROG1
	eventually status_is '.lights[0].on'
}

@test "the voice ring's recipe ends in its idle glow" {
	recipe "A VOICE ASSISTANT'S RING"
	eventually layers_are startup
}

@test "the recipes' programs light the ring, and start a comet" {
	recipe 'YOUR OWN PROGRAM'
	# Only the dot has any blue.
	pin_is 1 34 3 peak '> 14'
	pin_is 1 34 36 peak '> 14'
	recipe 'A PROGRAM ON THE AW9120'
	start_recording 1
	eventually pin_is 1 2c 20 peak '> 6'
}

@test "the recipes name every example" {
	for example in "$ROOT"/conf/examples/*.* "$ROOT"/systemd/examples/*; do
		name=${example##*/}
		grep -qF "_${name%.in}_" "$ROOT/man/chipctl-recipes.7.scd" || { echo "$name is missing"; false; }
	done
}
