#!/usr/bin/env bats
# The programs meet a chip as other software has left it, and fades and programs that go on.
# shellcheck disable=SC2154 # plug_in sets device

load helpers

# poke REGISTER:VALUE...: writes to the AW21036 as other software would.
poke() {
	local write

	for write; do
		i2c_tool i2cset -y 1 0x34 "0x${write%:*}" "0x${write#*:}"
	done
}

average_of() {
	fake pins 1 "$1" | awk -v pin="$2" '$1 == pin { print $2 }'
}

@test "a chip that was lit with a low global current keeps its light through any command" {
	plug_in aw21036:34
	for command in 'set 1 off' diagnose 'config pwm-frequency=32kHz'; do
		rm -f run/*
		poke 7f:00 00:01 6e:0f 4b:ff 02:ff 49:00
		before=$(average_of 34 2)
		pin_is 1 34 2 average '> 1'
		# shellcheck disable=SC2086 # several words
		ledctl -d "$device" $command
		pin_is 1 34 2 average "<= $before && average > 0.9 * $before"
	done
}

@test "the light of a group is adopted" {
	plug_in aw21036:34
	poke 00:01 6e:40 a8:ff a9:ff aa:ff a6:80 a7:80 ab:02 49:00
	lit_pins_are 1 34 '4 5 6'
	before=$(average_of 34 4)
	run -0 ledctl -d "$device" --json get 4
	json_is '.pixels[0].value != "0"'
	ledctl -d "$device" set 1 on
	lit_pins_are 1 34 '1 4 5 6'
	pin_is 1 34 4 average "<= $before && average > 0.9 * $before"
}

protection_is() {
	[ "$(i2c_tool i2cget -y 1 0x34 0x77)" = "$1" ]
}

@test "protection that other software has changed is written again, by config and by ledd" {
	write_ring aw21036:34 'health-interval = 20ms'
	ledctl set ring white
	ours=$(i2c_tool i2cget -y 1 0x34 0x77)
	poke 77:0c
	run -1 protection_is "$ours"
	ledctl config over-temperature=protect
	protection_is "$ours"
	start_ledd
	poke 77:0c
	eventually protection_is "$ours"
}

@test "an AW9120 says when it cannot keep a fade's time, and fades on beside a later set" {
	plug_in aw9120:2c
	run -0 ledctl -d "$device" set 2 10% fade=60s engine=chip
	output_has 'nearest'
	ledctl -d "$device" set 1 on fade=2min engine=chip
	ledctl -d "$device" set 3 on
	pin_is 1 2c 1 duty '< 0.9'
	eventually pin_is 1 2c 1 duty '> 0'
}

@test "a program without END does not run into the words of the last one" {
	plug_in aw9120:2c
	printf '%s\n' 'LD RA, 7' 'LD RB, 7' 'SETPWMI ALL, 255' 'END 0, 0' | ledctl -d "$device" asp run -
	ledctl -d "$device" off
	echo 'SETPWMI LED1, 255' | ledctl -d "$device" asp run -
	has_ended() {
		json_is '.state != "running"' "$(ledctl -d "$device" --json asp state)"
	}
	eventually has_ended
	lit_pins_are 1 2c 1
}

@test "a light that a reload shrinks leaves no pin lit after off all" {
	plug_in aw21036:34
	printf '%s\n' '[device top]' 'chip = aw21036' 'bus = 1' '[light ring]' 'channels = top:1-36' >ledd.ini
	start_ledd
	ledctl set ring red
	sed -i s/1-36/1-24/ ledd.ini
	ledctl reload
	lit_pins_are 1 34 '1 4 7 10 13 16 19 22'
	stop_ledd
	start_ledd
	eventually lit_pins_are 1 34 '1 4 7 10 13 16 19 22'
	ledctl off all
	lit_pins_are 1 34 ''
}
