#!/usr/bin/env bats
# What automations ask of ledd-mqtt: scenes that are saved and restored, groups, notices.

load helpers
load mqtt

controls_are() {
	json_is "$1" "$(cat controls.json)"
}

currents() {
	fake pins 1 34 | cut -d ' ' -f 1-4
}

currents_are() {
	currents | diff "$1" -
}

@test "every kind of light is restored with every effect, and each report agrees with the pins" {
	sed -i '/^\[light Küche/,+1d; s/^\[ledd\]/&\nfps = 200/' ledd.ini
	printf '%s\n' '[light lamp]' 'channels = top:10-13' 'order = grbw' \
		'[light warm]' 'channels = top:14-17' 'order = rgbw' 'white = 3000K' \
		'[light link]' 'channels = top:18-19' 'order = rg' \
		'[light marker]' 'channels = side:1-3' >>ledd.ini
	start_broker
	start_ledd
	start_bridge
	python3 -B "$BATS_TEST_DIRNAME/household.py" "$OPEN_PORT" "${FIRST_SEED:-0}" "$BUILD/tests/fake-i2c"
	run -1 grep -E 'dropped|failed' bridge.log
}

@test "what ledctl has set comes back from a scene, and a group's colour reaches every light" {
	sed -i 's/^channels = top:1-6/channels = top:1-4\norder = rgbw/' ledd.ini
	start_all
	entities_are '.ring.config.supported_color_modes == ["rgbw", "color_temp"]'
	ask 'set ring ff000080 power 20%' 'play night target=desk fade=0'
	shows '.ring.color == {r: 255, g: 0, b: 0, w: 128} and .power.brightness == 51 and .desk.effect == "night"'
	cp entities.json scene.json
	currents >before

	home_assistant group 0 0 255
	shows '.ring.color.b == 255 and .["Küche"].color.r == 0 and .desk.effect == "off"'
	ledctl blink power on
	for light in ring desk power; do
		home_assistant restore "$light" scene.json
	done
	eventually currents_are before
	run -1 grep -E 'dropped|failed' bridge.log
}

@test "the master brightness is a number, and each of the user's notices a switch" {
	printf '%s\n' '[scene Door_bell]' 'target = power' 'priority = 70' 'layer = visitor' \
		'[scene reading]' 'color = 3500K' >>ledd.ini
	start_all
	eventually controls_are 'map_values(.state) == {"Master brightness": 100, Door_bell: "OFF"}'
	entities_are '.ring.config.effect_list | index("reading") and (index("Door_bell") | not)'
	call Door_bell ON
	eventually controls_are '.Door_bell.state == "ON"'
	status_is '.layers[0].priority == 70'
	call 'Master brightness' 50
	eventually pin_is 1 34 7 average '> 2 && average < 2.4'
	lit_pins_are 1 34 7
	call Door_bell OFF
	eventually lit_pins_are 1 34 ''
	ask 'brightness 12.5%' 'play Door_bell duration=1h'
	eventually controls_are 'map_values(.state) == {"Master brightness": 12.5, Door_bell: "ON"}'

	stop_bridge
	sed -i 's/scene Door_bell/scene knock/' ledd.ini
	ledctl reload
	start_bridge
	eventually controls_are 'keys == ["Master brightness", "knock"]'
}
