#!/usr/bin/env bats
# What one `ledctl set` without ledd puts on the bus, and when it reads the whole chip.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers

# Runs ledctl, and prints its bit-times. A read has a second start and address.
bits_of() {
	start_recording 1 >&2
	ledctl "$@" >&2
	fake log 1 | awk '{ bits += / w r nak$/ ? 11 : 11 + 9 * (NF - 4) + / r( |$)/ } END { print bits + 0 }'
}

takes() {
	local bits

	bits=$(bits_of "${@:2}")
	[ "$bits" = "$1" ] || { echo "${*:2}: $bits bit-times, not $1"; return 1; }
}

@test "one channel takes an exact number of bit-times on each chip" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
		ledctl -d "$device" set 2 100
		ledctl -d "$device" set 1 100
		takes "${BIT_TIMES[$chip]}" -d "$device" set 5 200
		lit_pins_are 1 "$address" '1 2 5'
	done
}

@test "all 36 channels take fewer bit-times than the 1,073 of an i2cset script" {
	plug_in aw21036:34
	ledctl -d "$device" set 2 100
	takes 1047 -d "$device" set 1-36 200
	takes 1047 -d "$device" set all 100
}

@test "the ID is read first, and commands that only look keep the next one short" {
	write_ring aw21036:34
	ledctl set ring red
	ledctl set top:7 100
	ledctl get
	takes 370 set top:7 200
	[ "$(fake log 1 | head -n 1 | cut -d ' ' -f 4-)" = 'w 7f r 18' ]
}

@test "the command after ledd is short, unless ledd was killed" {
	write_ring aw21036:34 'on-exit = hold'
	ledctl set ring red
	start_ledd
	ask 'set ring blue'
	stop_ledd
	takes 370 set top:7 200
	start_ledd
	ask 'set ring green'
	kill -KILL "$LEDD"
	reap "$LEDD"
	LEDD=
	(($(bits_of set top:7 100) > 1200))
}

@test "a command that fails, even before it writes, has the next one read the whole chip" {
	plug_in aw21036:34
	ledctl -d "$device" set 1 100
	fake fail 1 1
	run -1 ledctl -d "$device" set 2 100
	(($(bits_of -d "$device" set 3 100) > 1200))
	takes 370 -d "$device" set 3 200
}

@test "a budget, wake and a raw write each put right a pin that another program has lit" {
	write_ring aw21036:34
	for each in wake 'reg write PHCR 0' 'set top:1 50'; do
		ledctl set top:1 100
		i2c_tool i2cset -y 1 0x34 0x09 0xff
		[ "$each" != 'set top:1 50' ] || echo 'budget = 100mA' >>ledd.ini
		# shellcheck disable=SC2086 # several words
		ledctl $each
		ledctl set top:1 200
		lit_pins_are 1 34 1
	done
}
