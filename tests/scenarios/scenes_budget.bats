#!/usr/bin/env bats
# The budget, on the sum of all pins. Where all pins move together, the sum of their peaks is the
# worst frame that there has been.
# shellcheck disable=SC2154 # plug_in_for sets chip, address and limit_keys

load helpers
load scenes

budgeted() {
	printf '%s\n' '[ledd]' 'budget = 100mA' | two_chips
}

@test "not even the first frame of a white start-up scene exceeds the budget, on any chip" {
	local bus=0

	for each in "${CHIPS[@]}"; do
		bus=$((bus + 1))
		plug_in_for 20 "$each" "$bus"
		printf '%s\n' '[ledd]' 'budget = 100mA' 'startup = solid' '[device d]' "chip = $chip" \
			"bus = $bus" "address = $address" "$limit_keys" >ledd.ini
		start_ledd
		eventually total_is average '> 90' "$bus:${each#*:}"
		total_is peak '<= 100' "$bus:${each#*:}"
		stop_ledd
	done
}

@test "an animation on two buses keeps the budget in every frame" {
	budgeted
	start_ledd
	ledctl blink top+side on period=100ms repeat=3
	eventually layers_are ''
	ledctl set top+side on
	total_is peak '> 90 && peak <= 100' 1:34 2:2c
}

@test "light that moves to another bus waits for a slow one to go dark" {
	budgeted
	start_ledd
	ledctl set top on
	total_is average '> 90' 1:34
	fake speed 1 2000
	in_background "$BUILD/ledctl" set top off side on
	eventually total_is average '> 90' 2:2c
	lit_pins_are 1 34 ''
}

@test "a reload brings a budget in, and takes it away" {
	two_chips </dev/null
	start_ledd
	ledctl set top+side on
	cp ledd.ini free.ini
	printf '[ledd]\nbudget = 0.1A\n' >>ledd.ini
	ledctl reload
	total_is average '> 90 && average <= 100' 1:34 2:2c
	cp free.ini ledd.ini
	ledctl reload
	total_is average '> 450' 1:34 2:2c
}

@test "without ledd, separate commands share the budget" {
	budgeted
	ledctl set top on
	total_is peak '> 90 && peak <= 100' 1:34
	ledctl set side on
	total_is average '> 90 && average <= 100' 1:34 2:2c
	ledctl off side
	total_is average '> 90 && average <= 100' 1:34
	[ "$(ledctl get top:1)" = 'top:1 255' ]
}

@test "after a reboot, a command says why a silent chip dims its light" {
	budgeted
	fake inject 2 2c unplug
	run -0 ledctl set top on
	output_has 'aw9120@2:0x2c: no answer'
	output_has 'counts it in full'
	total_is peak '== 0' 1:34
}

@test "after a reboot, a program gets the budget that the other chips leave" {
	budgeted
	ledctl -d side asp run "$ROOT/conf/examples/breathe.asp" pins=1-4
	ledctl set top on
	rm -r run/*
	run -2 ledctl -d side asp run "$ROOT/conf/examples/breathe.asp" pins=1-8
	output_has budget
}

@test "without ledd, what a killed animation left lit counts" {
	budgeted
	ledctl off
	in_background "$BUILD/ledctl" blink top on on=1h off=1h engine=host
	eventually total_is average '> 90' 1:34
	kill -9 "$PID"
	reap "$PID"
	ledctl set side on
	total_is average '> 90 && average <= 100' 1:34 2:2c
}

@test "a reload that raises the current keeps the budget" {
	budgeted
	start_ledd
	ledctl set top on
	for current in 30mA 5mA 40mA; do
		sed -i "/^current/d; s/^bus = 1/&\ncurrent = $current/" ledd.ini
		ledctl reload
		total_is average '> 75' 1:34
		total_is peak '<= 100' 1:34
	done
}

@test "a removed device's share is given out only once it is dark" {
	budgeted
	start_ledd
	ledctl set top+side on
	fake speed 1 2000
	printf '[device side]\nchip = aw9120\nbus = 2\n[ledd]\nbudget = 100mA\n' >ledd.ini
	kill -HUP "$LEDD"
	eventually total_is average '> 90' 2:2c
	lit_pins_are 1 34 ''
}
