#!/usr/bin/env bats
# A device's white-balance does not suit rgbw pixels.

load helpers

@test "check and ledd's log each point to balance once" {
	write_ring aw21036:34
	sed -i 's|^current.*|&\nwhite-balance = 100%/70%/40%|; s|top:1-6|top:1-8\norder = rgbw|' ledd.ini
	[ "$(ledctl check 2>&1 | grep -c 'use balance')" = 1 ]
	start_ledd
	[ "$(grep -c 'use balance' ledd.log)" = 1 ]
}
