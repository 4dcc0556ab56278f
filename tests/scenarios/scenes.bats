#!/usr/bin/env bats
# Scenes under ledd, as the pins show them.

load helpers
load scenes

@test "a light spans chips and buses, even within a pixel" {
	two_chips </dev/null
	start_ledd
	ledctl set both red+yellow+blue
	lit_pins_are 1 34 '1 4'
	lit_pins_are 2 2c '1 5'
	ledctl off both:2
	lit_pins_are 1 34 1
	lit_pins_are 2 2c 5
}

@test "rgbw and mono lights use the right pins" {
	two_chips <<-'EOF'
		[light lamp]
		channels = top:9-12
		order = wgrb
		[light led]
		channels = side:20
		order = mono
	EOF
	start_ledd
	ledctl set lamp white led 000080
	lit_pins_are 1 34 9
	lit_pins_are 2 2c 20
	pin_is 2 2c 20 duty '> 0.2 && duty < 0.24'
	ledctl set lamp 2700K
	lit_pins_are 1 34 '9 10 11'
}

@test "a timed scene covers the light, and it comes back" {
	two_chips </dev/null
	start_ledd
	ledctl set both:1 blue
	start_recording 1
	ledctl play error target=both:1 repeat=1
	eventually layers_are manual
	eventually lit_pins_are 1 34 3
	pin_is 1 34 1 peak '> 9'
	pin_is 1 34 3 trough '== 0'
}

@test "then leaves no dark gap" {
	two_chips <<-'EOF'
		[scene second]
		color = yellow
	EOF
	start_ledd
	ledctl set both:1 red priority=1
	start_recording 1
	ledctl set both:1 magenta duration=100ms then=second
	eventually lit_pins_are 1 34 '1 2'
	never_dipped 1 34 1
}

@test "a covered animation leaves the bus alone" {
	two_chips <<-'EOF'
		[ledd]
		health-interval = 1h
	EOF
	start_ledd
	ledctl play rainbow period=300ms
	ledctl play mute fade=none
	start_recording 1
	ledctl watch duration=300ms
	bus_is_silent 1
	ledctl stop mute
	eventually pin_is 1 34 3 peak '> 1'
}

@test "brightness dims the pins, keeps them lit, and leaves get alone" {
	two_chips <<-'EOF'
		[ledd]
		brightness = 50%
	EOF
	start_ledd
	ledctl set top:1 255 top:4 1
	pin_is 1 34 1 average '> 1.9 && average < 2.4'
	ledctl brightness 0
	lit_pins_are 1 34 ''

	last=0
	for step in 1 +9% +10 +30% +50% +10%; do
		ledctl brightness "$step"
		lit_pins_are 1 34 '1 4'
		pin_is 1 34 1 average ">= $last"
		last=$(reading 1 34 1)
		[ "$(ledctl get top:1)" = 'top:1 255' ]
	done
	pin_is 1 34 1 average '> 9.5'
	[ "$(ledctl brightness)" = 100% ]
}

@test "by default ledd leaves the dark, also in mid-animation" {
	two_chips </dev/null
	start_ledd
	ledctl play rainbow
	total_is average '> 10' 1:34 2:2c
	stop_ledd
	lit_pins_are 1 34 ''
	lit_pins_are 2 2c ''
}

@test "on-exit = hold keeps the light, and the next ledd takes over without a gap" {
	two_chips <<-'EOF'
		[ledd]
		on-exit = hold
		startup = lit
		[scene lit]
		target = both
		color = red
	EOF
	start_ledd
	start_recording 1
	stop_ledd
	lit_pins_are 1 34 '1 4'
	start_ledd
	never_dipped 1 34 1
}

@test "on-exit can leave a scene, within the budget" {
	two_chips <<-'EOF'
		[ledd]
		on-exit = bye
		budget = 10mA
		[scene bye]
		target = both
		color = blue
		fade = 1min
	EOF
	start_ledd
	ledctl play thinking priority=255
	stop_ledd
	lit_pins_are 1 34 3
	lit_pins_are 2 2c '2 5'
	total_is average '> 9 && average <= 10' 1:34 2:2c
}
