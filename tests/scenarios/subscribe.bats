#!/usr/bin/env bats
# The request `subscribe`.

load helpers

last_update_is() {
	json_is "$1" "$(tail -n 1 answers)"
}

subscribe() {
	write_ring aw21036:34 'health-interval = 20ms'
	start_ledd
	connect
	say "subscribe $*"
	eventually has_lines answers 1
}

@test "a subscriber hears of layers, lights, brightness and reloads" {
	subscribe
	last_update_is '.reloads == 0 and .layers == [] and .lights[0].on == false and .devices[0].ok'
	last_update_is ".config == \"$WORK/ledd.ini\""
	ledctl play solid color=red layer=mine priority=30
	eventually last_update_is '.lights[0].color == "ff0000" and
		.layers == [{name: "mine", scene: "solid", target: "all", priority: 30, whole: true}]'
	ledctl brightness ring 40
	eventually last_update_is '.lights[0].brightness == 40'
	ledctl brightness 70
	eventually last_update_is '.brightness == 70'
	kill -HUP "$LEDD"
	eventually last_update_is '.reloads == 1'
	ledctl stop mine
	eventually last_update_is '.layers == []'
	# The layer of a client that leaves.
	ask 'play solid until=disconnect'
	eventually has_lines answers 8
	last_update_is '.layers == []'
}

@test "a subscriber hears of a chip that fails and returns" {
	subscribe devices
	last_update_is 'keys == ["devices", "reloads"]'
	fake inject 1 34 unplug
	eventually last_update_is '.devices[0] | .ok == false and (.error | contains("no answer"))'
	fake inject 1 34 replug
	eventually last_update_is '.devices == [{name: "top", ok: true, error: null}]'
}

@test "values, frames and animation make no update" {
	subscribe
	ask 'play gauge value=1 target=ring' 'play spin layer=other target=top:rgb:5-8'
	ask 'stream timeout=1min' 'frame top:30 01' stream
	eventually last_update_is '.layers | length == 3'
	before=$(wc -l <answers)
	ask 'play gauge value='{20,50,90}' target=ring'
	ledctl brightness 10
	eventually last_update_is '.brightness == 10'
	[ "$(wc -l <answers)" = $((before + 1)) ]
}

@test "a subscriber may go on asking, and a misspelt topic changes nothing" {
	subscribe layers
	say 'subscribe lihgts' 'play solid'
	eventually has_lines answers 4
	grep "^error 2 topic: 'lihgts' .* did you mean 'lights'" answers
	grep -x ok answers
	grep '^ok {"reloads":0,"layers":\[{"name":"solid"' answers
}
