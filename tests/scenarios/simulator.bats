#!/usr/bin/env bats
# The simulator inside the library: --sim and the bus `sim`, with nothing preloaded.

load helpers

plain_ledctl() {
	"$BUILD/ledctl" "$@"
}

@test "--sim gives a 12-pixel ring that keeps its state between commands" {
	plain_ledctl --sim set ring:1 red
	plain_ledctl --sim set ring:12 blue
	run -0 plain_ledctl --sim --json watch duration=1ms
	json_is '.lights[0].pixels | length == 12 and .[0] == "ff0000" and .[11] == "0000ff"'
}

@test "each chip lights on the bus sim" {
	for each in "${CHIPS[@]}"; do
		device=${each%:*}@sim
		plain_ledctl -d "$device" set rgb:1 red
		plain_ledctl -d "$device" set rgb:2 blue
		run -0 plain_ledctl -d "$device" --json watch duration=1ms
		json_is '.lights[0].pixels[0:2] == ["ff0000", "0000ff"]'
	done
	[ "$(plain_ledctl -d aw21036@sim reg read BR5)" = 0xff ]
}

@test "--sim stands in for a real device, and keeps apart from its bus and its memory" {
	write_ring is31fl3196a:64
	ledctl --sim set ring:1 red
	run -0 ledctl --sim --json status
	json_is '.devices[0].simulated'
	ledctl --sim detect 1 --yes
	bus_is_silent 1
	ledctl set ring:2 red
	lit_pins_are 1 64 4
}

@test "ledd --sim has a socket of its own in the runtime folder, which ledctl --sim finds" {
	unset LEDCTL_SOCKET
	"$BUILD/ledd" --sim --config ledd.ini 2>ledd.log 3>&- &
	LEDD=$!
	STARTED+=("$LEDD")
	eventually grep -q "ready .* $WORK/run/ledd-sim.sock" ledd.log
	plain_ledctl --sim play spin target=ring color=blue
	run -0 plain_ledctl --sim --json status
	json_is '.ledd and .layers[0].name == "spin"'
}

@test "--sim refuses a ledd that drives a bus" {
	write_ring aw21036:34
	start_ledd
	run -2 ledctl --sim set ring red
	output_has 'never reaches hardware'
	pin_is 1 34 each peak '== 0'
}
