#!/usr/bin/env bats
# The first commands, on each of the five chips.

load helpers

CHIPS=(aw21036:34 aw21024:30 aw21018:20 aw9120:2c is31fl3196a:64)

@test "one set lights a chip fresh from power-on, and it stays lit" {
	for each in "${CHIPS[@]}"; do
		chip=${each%:*} address=${each#*:}
		fake plug 1 "$chip" "$address"
		run -0 ledctl -d "$chip@1:0x$address,current=15mA" set rgb:1 orange
		[ -z "$output" ]
		lit_pins_are 1 "$address" '1 2'
		pin_is 1 "$address" 1 average '> 13.9'
		pin_is 1 "$address" each peak_on '<= 15'
	done
}
