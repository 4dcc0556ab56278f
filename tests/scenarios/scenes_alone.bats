#!/usr/bin/env bats
# The same scenes without ledd.

load helpers
load scenes

@test "a still scene is left on the chips, and the newest command wins" {
	two_chips </dev/null
	ledctl play mute target=both
	lit_pins_are 1 34 '1 4'
	lit_pins_are 2 2c 3
	[ "$(ledctl get both:1)" = 'both:1 a80000' ]
	ledctl play solid target=both:1 color=blue priority=0
	lit_pins_are 1 34 '3 4'
}

@test "duration and repeat restore what was there" {
	two_chips </dev/null
	ledctl set both blue
	for command in 'set both red duration=200ms' 'blink both red period=200ms repeat=2 engine=host' \
		'play success color=red duration=300ms fade=50ms'; do
		start_recording 1
		read -ra words <<<"$command"
		ledctl "${words[@]}"
		pin_is 1 34 1 peak '> 0'
		lit_pins_are 1 34 3
		lit_pins_are 2 2c '2 5'
		[ "$(ledctl get both:1)" = 'both:1 0000ff' ]
	done
}

@test "SIGINT and SIGTERM restore what was there" {
	two_chips </dev/null
	ledctl set both blue
	for signal in INT TERM; do
		for command in 'set both red duration=1h' 'play spin color=red'; do
			read -ra words <<<"$command"
			in_background "$BUILD/ledctl" "${words[@]}"
			eventually pin_is 2 2c 5 average '== 0'
			kill -"$signal" "$PID"
			reap "$PID"
			lit_pins_are 1 34 3
			lit_pins_are 2 2c '2 5'
		done
	done
}

@test "a still scene after then stays, with its companion on another chip" {
	two_chips <<-'EOF'
		[scene rest]
		color = lime
		with = pilot
		[scene pilot]
		target = side:20
	EOF
	ledctl play spin target=both:1 duration=100ms then=rest
	lit_pins_are 1 34 2
	lit_pins_are 2 2c 20
}

@test "an animation keeps its chip, and another command is told who has it" {
	two_chips </dev/null
	in_background "$BUILD/ledctl" play spin target=both:1
	eventually pin_is 1 34 1 peak '> 0'
	ledctl set side:1 on
	lit_pins_are 2 2c 1
	run -1 ledctl set top:9 on
	output_has "$PID"
	pin_is 1 34 9 peak '== 0'
}

@test "the file's brightness holds, and get gives what was asked for" {
	two_chips <<-'EOF'
		[ledd]
		brightness = 50
	EOF
	ledctl set top:1 255
	ledctl set top:2 255 brightness=50
	pin_is 1 34 1 average '> 1.9 && average < 2.4'
	pin_is 1 34 2 average '> 0.35 && average < 0.6'
	[ "$(ledctl get top:1-2)" = $'top:1 255\ntop:2 255' ]
}

@test "a file for one device stays good when -d names another chip" {
	fake plug 2 aw9120 2c
	printf '[device top]\nchip = aw21036\nbus = 1\n[scene dot]\ntarget = rgb:2\ncolor = red\n' >ledd.ini
	ledctl -d aw9120@2 play dot
	lit_pins_are 2 2c 4
}
