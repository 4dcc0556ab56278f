#!/usr/bin/env bats
# Several programs that want one chip.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers

reap_all() {
	local pid

	for pid in "${STARTED[@]}"; do
		[ "$pid" != "$LEDD" ] || continue
		reap "$pid"
		[ "$status" = 0 ]
	done
}

# Starts `set PIN LEVEL+PIN` for all these pins at once. Each must succeed.
race() {
	local level=$1 pin

	shift
	for pin in "$@"; do
		in_background "$BUILD/ledctl" -d "$device" set "$pin" $((level + pin))
	done
	reap_all
}

@test "racing commands all take effect" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
		# Slow enough for them to overlap.
		fake speed 1 400000
		race 200 {1..6}
		lit_pins_are 1 "$address" '1 2 3 4 5 6'
	done
}

@test "50 racing commands on one chip all take effect, with ledd and without" {
	plug_in aw21036:34
	printf '%s\n' '[device top]' 'chip = aw21036' 'bus = 1' 'gamma = 1' >ledd.ini
	for level in 100 200; do
		[ $level = 100 ] || start_ledd
		# There are 36 pins, so some are set twice.
		race $level {1..36} {1..14}
		pin_is 1 34 each 'int(duty * 256 + 0.5)' "== $level + \$1"
	done
}

@test "a queue that moves is waited for, though that takes longer than one holder may" {
	plug_in aw21036:34
	for pin in 1 2 3 4; do
		in_background "$BUILD/ledctl" -d "$device" set "$pin" on duration=1500ms
	done
	reap_all
}

@test "a held chip's holder is named, its neighbour is free, and the lock dies with the holder" {
	fake plug 1 aw21036 34
	fake plug 1 aw21036 35
	in_background "$BUILD/ledctl" -d aw21036@1:34 play spin color=blue
	eventually pin_is 1 34 3 peak '> 0'
	ledctl -d aw21036@1:35 set 1 255
	run -1 ledctl -d aw21036@1:34 set 1 255
	output_has "in use by ledctl (process $PID)"
	pin_is 1 34 1 peak '== 0'
	kill -KILL "$PID"
	reap "$PID"
	ledctl -d aw21036@1:34 set 1 255
	pin_is 1 34 1 average '> 9'
}

@test "a script that names ledd's chip goes through ledd" {
	write_ring aw21036:34
	start_ledd
	ledctl -d "$device" set 7 255
	ledctl -d top set 8 255
	lit_pins_are 1 34 '7 8'
	ask 'stop manual'
	lit_pins_are 1 34 ''
}

@test "a chip that ledd does not hold is driven directly, unless -s insists" {
	write_ring aw21036:34
	start_ledd
	plug_in aw9120:2c
	run -2 ledctl -s "$LEDCTL_SOCKET" -d "$device" set 1 255
	output_has 'ledd does not hold'
	ledctl -d "$device" set 2 255
	lit_pins_are 1 2c 2
}

@test "other settings, other files and register writes are refused while ledd has the chip" {
	write_ring aw21036:34
	cp ledd.ini other.ini
	start_ledd
	run -2 ledctl -d "$device,current=20mA" set 1 255
	output_has current
	run -2 ledctl -c other.ini set 1 255
	output_has other.ini
	run ! ledctl reg write BR0 255
	output_has ledd
	[ "$(ledctl get top:1)" = 'top:1 0' ]
	[ "$(i2c_tool i2cget -y 1 0x34 0x01)" = 0x00 ]
}

@test "-s fails where no ledd answers" {
	write_ring aw21036:34
	run -1 ledctl -s "$LEDCTL_SOCKET" set ring red
	output_has "ledd does not answer on $LEDCTL_SOCKET"
	bus_is_silent 1
}

@test "ledd takes a chip over once the command that held it ends" {
	write_ring aw21036:34 'startup = glow' 'health-interval = 50ms' '[scene glow]' 'target = ring' 'color = red'
	in_background "$BUILD/ledctl" play spin target=ring color=blue
	holder=$PID
	eventually pin_is 1 34 3 peak '> 0'
	start_ledd
	grep "in use by ledctl (process $holder)" ledd.log
	kill -TERM "$holder"
	eventually lit_pins_are 1 34 '1 4'
}
