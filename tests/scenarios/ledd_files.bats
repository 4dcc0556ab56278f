#!/usr/bin/env bats
# Which files render and check read while ledd runs.

load helpers
load scenes

@test "render and check read ledd's files, unless others are named" {
	printf '[scene mine]\ncolor = teal\n' | two_chips
	printf '[scene other]\ncolor = red\n' >other.ini
	start_ledd
	unset LEDCTL_CONFIG
	run -0 ledctl render mine -o -
	[[ $output == *'#008080'*both:1* || $output == *both:1*'#008080'* ]]
	run -0 ledctl check
	[[ $output == *'scene mine'* ]]
	run -2 ledctl -c other.ini render mine -o -
	[[ $output == *"no scene 'mine'"* ]]
	run -0 ledctl --sim check other.ini
	[[ $output == *'scene other'* && $output != *mine* ]]
	LEDCTL_CONFIG=other.ini run -0 ledctl check
	[[ $output != *mine* ]]
}
