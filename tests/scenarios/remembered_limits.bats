#!/usr/bin/env bats
# A chip keeps the limit that it was last given, whoever gave it and however that program ended.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers

# An AW21036 with a 2k resistor, on which the defaults give 20 mA. The lines go under [device].
board_of_2k() {
	fake plug 1 aw21036 34 2000
	device=aw21036@1
	printf '%s\n' '[light ring]' 'channels = top:1-36' '[device top]' 'chip = aw21036' 'bus = 1' \
		'rext = 2k' 'current = 5mA' "$@" >my.ini
}

pin_1_has_5mA() {
	pin_is 1 34 1 on '> 4.8' && pin_is 1 34 each peak_on '<= 5'
}

@test "a configuration's limits hold for a command without it" {
	board_of_2k 'channel-current = 2:50%' 'gamma = 1'
	ledctl -c my.ini set ring white top:3 128
	ledctl -d "$device" config pwm-frequency=32kHz
	pin_1_has_5mA
	pin_is 1 34 2 on '<= 2.5'
	pin_is 1 34 3 duty '== 0.5'
}

@test "the limits of a killed ledd hold for a command without its configuration" {
	board_of_2k
	cp my.ini ledd.ini
	start_ledd
	ledctl set ring white
	kill -KILL "$LEDD"
	reap "$LEDD"
	LEDD=
	: >ledd.ini
	ledctl -d "$device" set 1 255
	pin_1_has_5mA
}

@test "the last limit wins, and a configuration that only reads gives none" {
	board_of_2k
	ledctl -d "$device,current=15mA" off
	ledctl -c my.ini set ring white
	sed s/5mA/30mA/ my.ini >other.ini
	ledctl -c other.ini status
	ledctl -d "$device" set 1 255
	pin_1_has_5mA
	ledctl -d "$device,current=15mA" set 1 255
	ledctl -d "$device" set 2 255
	pin_is 1 34 2 on '> 14.8 && on <= 15'
}

@test "a key that is removed from the file goes back to its default, with a warning" {
	board_of_2k
	ledctl -c my.ini set ring white
	sed -i /^current/d my.ini
	run -0 ledctl -c my.ini set ring white
	output_has 'gives no current, so it rises from 5mA to 10mA'
	ledctl -d "$device" set 1 255
	pin_is 1 34 1 on '> 9.8 && on <= 10'
}

@test "a killed command's limits hold" {
	board_of_2k
	in_background "$BUILD/ledctl" -d "$device,rext=2k,current=5mA" play spin
	eventually pin_is 1 34 1 peak '> 0'
	kill -KILL "$PID"
	reap "$PID"
	ledctl -d "$device" set 1 255
	pin_1_has_5mA
}

@test "limits that were named for a silent chip hold once it answers" {
	fake plug 1 aw9120 2c
	run -1 ledctl -d aw21036@1,rext=2k,current=5mA set 1 255
	board_of_2k
	ledctl -d "$device" set 1 255
	pin_1_has_5mA
}

@test "a limit that cannot be saved is applied all the same, and the failure is told" {
	board_of_2k
	mkdir run/i2c-1-34.state.new
	run -1 ledctl -d "$device,rext=2k,current=5mA" set 1 255
	output_has 'may not know its settings'
	pin_1_has_5mA
}

@test "ledd saves again once it can, and losing its folder changes nothing" {
	board_of_2k
	ledctl -d "$device,rext=2k,current=5mA" off
	printf '%s\n' '[device top]' 'chip = aw21036' 'bus = 1' '[ledd]' 'budget = 1A' \
		'health-interval = 20ms' >ledd.ini
	start_ledd
	ledctl set top:1 255
	eventually rm -r run
	eventually grep -q 'current 5mA' run/i2c-1-34.state
	eventually test -e run/i2c-1-34.trail

	eventually mkdir run/i2c-1-34.state.new
	ledctl set top:2 255
	eventually grep -q 'cannot save' ledd.log
	rmdir run/i2c-1-34.state.new
	eventually grep -q '^levels ffff ffff' run/i2c-1-34.state
	pin_1_has_5mA
}

@test "a state of version 2 opens whole" {
	board_of_2k
	printf '%s\n' 'chipctl-state 2' 'chip aw21036' 'current 15mA' 'gamma 1' \
		'configured current 5mA' 'configured rext 2k' 'notes 0 0 0 0' end >run/i2c-1-34.state
	run -0 ledctl -d "$device" set 1 255 2 128
	[ -z "$output" ]
	pin_1_has_5mA
	pin_is 1 34 2 duty '== 0.5'
}

@test "a remembered setting that is in the way is named" {
	board_of_2k
	ledctl -d "$device" config dimming=fine
	run -2 ledctl -d "$device" config rgb-mode=on
	output_has 'dimming=fine is remembered, and dimming=default undoes it'
}
