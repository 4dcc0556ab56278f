#!/usr/bin/env bats
# The driver, the budget and status go by the same settings, whoever named them.

load helpers

top_with_budget() {
	plug_in aw21036:34
	printf '%s\n' '[light ring]' 'channels = top:1-36' '[device top]' 'chip = aw21036' 'bus = 1' \
		'[ledd]' "budget = $1" 'health-interval = 20ms' >ledd.ini
	: >none.ini
}

# total_is COLUMN TEST: of all pins together, in mA. COLUMN is 2 for now, and 6 for the peaks.
total_is() {
	fake pins 1 34 | awk "{ sum += \$$1 } END { print sum; exit !(sum $2) }"
}

# Holds the chip with ledctl, which has the words after -d, until $PID is ended.
hold_chip() {
	in_background "$BUILD/ledctl" -c none.ini -d "aw21036@1$1" play spin
	eventually pin_is 1 34 1 peak '> 0'
}

ledd_keeps_to_100mA_with() {
	eventually status_is ".devices[0] | .ok and .current == \"$1mA\""
	eventually total_is 2 '> 90'
	total_is 2 '<= 100'
	pin_is 1 34 each on "> $1 - 0.2 && on <= $1"
}

@test "ledd starts while ledctl holds the chip with a higher current" {
	top_with_budget 100mA
	hold_chip ,current=20mA
	holder=$PID
	start_ledd
	run -1 ledctl set ring white
	kill "$holder"
	reap "$holder"
	ledd_keeps_to_100mA_with 20
}

# ledd is stopped meanwhile, so that it cannot take the chip between the two commands.
name_behind_ledd() {
	top_with_budget 100mA
	hold_chip
	holder=$PID
	start_ledd
	run -1 ledctl set ring white
	kill -STOP "$LEDD"
	kill "$holder"
	reap "$holder"
	LEDCTL_SOCKET=none.sock ledctl -c none.ini -d "aw21036@1,current=$1mA" off
	start_recording 1
	kill -CONT "$LEDD"
	ledd_keeps_to_100mA_with "$1"
	total_is 6 '<= 100'
}

@test "a current that is raised after ledd has read its files counts in the budget at once" {
	name_behind_ledd 20
}

@test "a current that is lowered after ledd has read its files leaves no budget unused" {
	name_behind_ledd 5
}

@test "a setting that would pass the budget is refused, and not remembered" {
	top_with_budget 50mA
	run -2 ledctl config force-duty=all
	output_has 'force-duty=all on top comes from this command'
	run -2 ledctl -d aw21036@1,force-duty=all config
	bus_is_silent 1
	[ "$(ledctl config force-duty)" = 'force-duty = none' ]
	start_ledd
	ledctl set ring white
	total_is 2 '<= 50'
}

@test "remembered settings that pass a later budget are named, and undone one by one" {
	top_with_budget 50mA
	plug_in aw21024:30
	ledctl -c none.ini -d aw21036@1 config force-duty=all
	ledctl -c none.ini -d aw21024@1 config force-duty=all
	printf '%s\n' '[device side]' 'chip = aw21024' 'bus = 1' >>ledd.ini
	run -2 "${ON_FAKE[@]}" "$BUILD/ledd" --config ledd.ini --socket "$LEDCTL_SOCKET"
	output_has "force-duty=all on top is remembered, and 'ledctl -d top config force-duty=default'"
	ledctl -d top config force-duty=default
	run -2 ledctl set ring white
	output_has "'ledctl -d side config force-duty=default' undoes it"
	ledctl -d side config force-duty=default
	ledctl set ring white
	total_is 2 '> 45 && sum <= 50'
}

@test "a setting that would rule out the on-exit scene is refused, and can be undone" {
	top_with_budget none
	printf '%s\n' 'on-exit = glow' '[scene glow]' 'effect = breathe' 'color = white' >>ledd.ini
	ledctl check
	run -2 ledctl config rgb-mode=on
	ledctl -c none.ini -d aw21036@1 config rgb-mode=on
	run -2 ledctl check
	output_has 'rgb-mode=on on top is remembered'
	ledctl config rgb-mode=default
	ledctl check
}
