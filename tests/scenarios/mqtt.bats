#!/usr/bin/env bats
# ledd-mqtt between ledd, mosquitto and a stand-in for Home Assistant.

load helpers
load mqtt

@test "each light appears with the modes of its LEDs, and the scenes as its effects" {
	start_all
	entities_are 'map_values(.config.supported_color_modes) ==
		{ring: ["rgb", "color_temp"], "Küche": ["rgb", "color_temp"], power: ["brightness"],
		desk: ["color_temp"]}'
	entities_are '.desk.config | .min_kelvin == 3000 and .max_kelvin == 6000'
	entities_are "all(.state == \"OFF\" and .config.device.name == \"$(uname -n)\")"
	entities_are '.ring.config.effect_list | .[0] == "off" and index("candle") and index("rainbow") and
		. - ["alert", "mute", "volume", "gauge", "progress", "steps"] == .'
	[ ! -s /etc/machine-id ] || run -1 grep -F "$(cut -c 1-8 /etc/machine-id)" heard
}

@test "colour, temperature and brightness reach the pins, and come back as they were sent" {
	start_all
	call ring '{"state": "ON", "color": {"r": 255, "g": 0, "b": 0}}'
	eventually lit_pins_are 1 34 '1 4'
	call ring '{"state": "ON", "brightness": 128}'
	shows '.ring | .state == "ON" and .brightness == 128 and .color == {r: 255, g: 0, b: 0}'
	eventually pin_is 1 34 1 duty '> 0.2 && duty < 0.24'
	call ring '{"state": "OFF"}'
	eventually lit_pins_are 1 34 ''
	shows '.ring.state == "OFF"'
	call ring '{"state": "ON"}'
	shows '.ring | .state == "ON" and .brightness == 128 and .color == {r: 255, g: 0, b: 0}'

	call power '{"state": "ON", "brightness": 1}'
	call desk '{"state": "ON", "color_temp": 3000}'
	eventually lit_pins_are 1 34 '1 4 7 8'
	shows '.power.brightness == 1 and .desk.color_temp == 3000'
	call desk '{"state": "ON", "color_temp": 4321}'
	eventually lit_pins_are 1 34 '1 4 7 8 9'
	shows '.desk.color_temp == 4321'
}

@test "a warm and cool light reports the temperature that it shows, however that was given" {
	start_all
	for each in red:3000 white:4000 blue:6000 40%:4000 red:3000 1%:4000; do
		ledctl set desk "${each%:*}"
		shows ".desk | .state == \"ON\" and .color_temp == ${each#*:}"
	done
	ledctl set desk red
	shows '.desk.color_temp == 3000'
	call desk '{"state": "ON", "effect": "solid"}'
	shows '.desk.effect == "solid"'
	eventually lit_pins_are 1 34 8
}

@test "a wall button's toggle shows, and a notice covers the light without changing its state" {
	start_all
	ledctl set ring blue
	shows '.ring.color == {r: 0, g: 0, b: 255}'
	ledctl toggle ring
	shows '.ring.state == "OFF"'
	ledctl play mute target=ring fade=none
	ledctl brightness ring 20%
	shows '.ring.brightness == 51'
	entities_are '.ring | .state == "OFF" and .effect == "off"'
	call ring '{"state": "ON"}'
	shows '.ring | .state == "ON" and .color == {r: 0, g: 0, b: 255}'
	lit_pins_are 1 34 '1 4'
	ledctl stop mute
	lit_pins_are 1 34 '3 6'
}

@test "two lights play one scene, a notice's too, and a colour ends it on one alone" {
	start_all
	call ring '{"state": "ON", "effect": "alert"}'
	call Küche '{"state": "ON", "effect": "alert"}'
	shows '.ring.effect == "alert" and .["Küche"].effect == "alert"'
	call ring '{"state": "ON", "color": {"r": 0, "g": 255, "b": 0}}'
	shows '.ring.effect == "off" and .["Küche"].effect == "alert"'
	call ring '{"state": "ON", "effect": "breathe"}'
	shows '.ring | .effect == "breathe" and .color == {r: 0, g: 255, b: 0}'
	call Küche '{"state": "OFF"}'
	eventually lit_pins_are 2 30 ''
}

@test "a transition fades, and a flash blinks a light that stays off" {
	start_all
	call ring '{"state": "ON", "color": {"r": 255, "g": 0, "b": 0}, "transition": 60.5}'
	shows '.ring.state == "ON"'
	eventually pin_is 1 34 1 duty '> 0 && duty < 0.1'

	ledctl set power on
	call power '{"state": "OFF", "transition": 600}'
	shows '.power.state == "OFF"'
	eventually pin_is 1 34 7 duty '> 0.5 && duty < 1'

	call Küche '{"state": "ON", "flash": 0.75}'
	eventually pin_is 2 30 1 peak '> 5'
	entities_are '.["Küche"].state == "OFF"'
	eventually status_is 'all(.layers[]; .priority == 50)'
	eventually lit_pins_are 2 30 ''
}

@test "a light is unavailable while its chip, ledd or the bridge is down, and stays lit" {
	start_all
	fake inject 2 30 unplug
	shows '(.["Küche"].available | not) and .ring.available'
	fake inject 2 30 replug
	all_are_available

	stop_ledd
	shows 'length == 4 and all(.available | not)'
	start_ledd
	all_are_available

	call power '{"state": "ON"}'
	shows '.power.state == "ON"'
	for signal in TERM KILL; do
		end_process "$BRIDGE" "$signal"
		shows 'length == 4 and all(.available | not)'
		lit_pins_are 1 34 7
		start_bridge
		all_are_available
	done
}

@test "it waits for the broker, and is back after the broker has lost all that it retained" {
	start_ledd
	start_bridge
	logs "cannot connect to the broker at 127.0.0.1, port $PORT: Connection refused"
	start_broker
	start_home_assistant
	all_are_available
	call power '{"state": "ON"}'
	shows '.power.state == "ON"'

	end_process "$BROKER" KILL
	shows 'length == 0'
	logs 'lost the broker'
	lit_pins_are 1 34 7
	ledctl set ring red
	start_broker
	all_are_available
	entities_are '.ring.state == "ON"'
	call power '{"state": "OFF"}'
	eventually lit_pins_are 1 34 '1 4'
}

@test "a Home Assistant that starts later finds the retained lights, and has them announced again" {
	echo 'discovery-prefix = my/home' >>ledd.ini
	start_broker
	start_home_assistant my/home
	start_ledd
	start_bridge
	all_are_available
	publish "$(grep -m 1 /ring/config heard)" retain <<<''
	shows 'has("ring") | not'
	end_process "$HOME_ASSISTANT"
	start_home_assistant my/home
	all_are_available

	stop_bridge
	end_process "$HOME_ASSISTANT"
	start_home_assistant my/home
	shows 'length == 4 and all(.state == "OFF" and (.available | not))'
}

@test "a reload adds and removes entities, also one while the bridge was away, and a new name none" {
	start_all
	id=$(config_of ring unique_id)
	sed -i 's/light power/light mains/' ledd.ini
	printf '[scene reading]\ncolor = 3500K\n' >more.ini
	cat more.ini ledd.ini >both.ini && mv both.ini ledd.ini
	ledctl reload
	shows 'keys == ["Küche", "desk", "mains", "ring"] and all(.config.effect_list | index("reading"))'

	stop_bridge
	stop_ledd
	sed -i 's/light mains/light lamp/' ledd.ini
	echo 'name = Hall & stairs' >>ledd.ini
	start_bridge
	logs 'connected to the broker'
	start_ledd
	shows 'keys == ["Küche", "desk", "lamp", "ring"] and all(.config.device.name == "Hall & stairs")'
	[ ! -s /etc/machine-id ] || [ "$(config_of ring unique_id)" = "$id" ]
}

@test "bad, oversized and retained commands change nothing, and cannot fill the log" {
	start_all
	topic=$(config_of ring command_topic)
	stop_bridge
	shows '.ring.available | not'
	publish "$topic" retain <<<'{"state": "ON"}'
	start_bridge
	logs 'dropped a command for ring: it is retained'
	all_are_available
	publish "$topic" retain <<<''
	printf '{"state": "ON"%2000s}\n' '' | publish "$topic"
	logs 'it has 2015 bytes'
	publish "$topic" <<<'{"state": "ON", "brightness": 9, "effect": "solid\nset all red"}'
	logs "there is no scene 'solid?set all red'"
	publish "${topic/ring/all}" <<<'{"state": "ON"}'
	logs 'dropped a command for all: there is no such light'
	seq 500 | publish "$topic"

	call power '{"state": "ON"}'
	shows '.power.state == "ON"'
	entities_are '.ring | .state == "OFF" and .brightness == 255'
	lit_pins_are 1 34 7
	[ "$(grep -c dropped bridge.log)" -le 12 ]
}

@test "a ledd with no light is told as that" {
	sed -i '/^\[light/,/^white/d' ledd.ini
	start_ledd
	start_bridge
	logs 'only a [light] section appears'
}

@test "a flood of commands on a slow bus ends on the last, and uses up no layers" {
	fake speed 1 100000
	start_all
	{
		printf '{"state": "ON", "flash": 60, "brightness": %d}\n' {1..150} {1..150}
		seq 10000 | awk '{ printf "{\"state\": \"ON\", \"brightness\": %d}\n", $1 % 199 + 1 }'
		echo '{"state": "ON", "brightness": 200}'
	} | publish "$(config_of ring command_topic)"
	shows '.ring.brightness == 200'
	status_is '.layers | length == 2'
}

wakeups() {
	awk '/^voluntary_ctxt_switches/ { print $2 }' "/proc/$BRIDGE/status"
}

transfers_exceed() {
	[ "$(fake log 2 | wc -l)" -gt "$1" ]
}

@test "at rest it sleeps and ledd does not draw, and an animation does not wake it" {
	start_all
	call ring '{"state": "ON", "color": {"r": 0, "g": 0, "b": 255}}'
	shows '.ring.state == "ON"'
	eventually status_is '.frame_rate == 0'
	call Küche '{"state": "ON", "effect": "rainbow"}'
	shows '.["Küche"].effect == "rainbow"'
	before=$(wakeups)
	start_recording 2
	eventually transfers_exceed 120
	[ "$(wakeups)" -le $((before + 2)) ]
}
