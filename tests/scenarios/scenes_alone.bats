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

@test "a clear scene is laid over what was left on the chips" {
	two_chips </dev/null
	ledctl set both blue
	ledctl play progress target=both color=red value=50 background=clear
	for _ in lit switched; do
		[ "$(ledctl get both | xargs)" = 'both:1 ff0000 both:2 800080 both:3 0000ff' ]
		lit_pins_are 1 34 '1 4'
		lit_pins_are 2 2c '2 5'
		ledctl off both
		ledctl on both
	done
}

@test "a clear scene over what is off shows alone, and on brings back the picture beneath it" {
	two_chips </dev/null
	for target in all both; do
		ledctl set both white
		ledctl off "$target"
		ledctl play progress target=both color=red value=50 background=clear
		ledctl brightness both 50%
		[ "$(ledctl get both | xargs)" = 'both:1 ff0000 both:2 800000 both:3 000000' ]
		lit_pins_are 2 2c ''
		ledctl on "$target"
		[ "$(ledctl get both | xargs)" = 'both:1 ff0000 both:2 ff8080 both:3 ffffff' ]
		lit_pins_are 2 2c '1 2 3 4 5'
	done
}

@test "a chip's pattern goes on beneath a clear scene, and after it" {
	two_chips </dev/null
	ledctl blink both:1 blue period=260ms
	in_background "$BUILD/ledctl" play wipe target=both:1 color=red period=1h background=clear value=1 from=2
	eventually pin_is 1 34 1 average '> 0'
	start_recording 1
	eventually pin_is 1 34 3 trough '== 0 && peak > 1'
	kill "$PID"
	reap "$PID"
	ledctl play blink target=both:1 color=red period=100ms repeat=1 background=clear
	start_recording 1
	eventually pin_is 1 34 3 trough '== 0 && peak > 1'
	pin_is 1 34 1 peak '== 0'
}

@test "a stagger is left to the chips that have one, and comes back with on" {
	for each in is31fl3196a:64 aw9120:2c; do
		write_ring "$each"
		ledctl blink ring:1-2 red on=4160ms off=4160ms stagger=4160ms
		lit_pins_are 1 "${each#*:}" 1
		ledctl off ring
		lit_pins_are 1 "${each#*:}" ''
		ledctl on ring
		lit_pins_are 1 "${each#*:}" 1
		ledctl blink ring:1-2 red on=4160ms off=4160ms
		lit_pins_are 1 "${each#*:}" '1 4'
	done
}

@test "each light gets its own scene back, after another has had the engine" {
	for each in is31fl3196a:64 aw9120:2c; do
		write_ring "$each" '[light a]' 'channels = top:1-3' 'order = mono' \
			'[light b]' 'channels = top:4-6' 'order = mono'
		ledctl blink a on on=4160ms off=4160ms stagger=4160ms
		ledctl off a
		ledctl blink b:3+b:2 on on=4160ms off=4160ms stagger=4160ms
		ledctl off b
		ledctl on a
		lit_pins_are 1 "${each#*:}" 1
		ledctl off a
		ledctl on b
		lit_pins_are 1 "${each#*:}" 6
	done
}

@test "a chip keeps four scenes, and on tells of one that it has lost" {
	write_ring aw9120:2c
	for first in 7 9 11 13 15; do
		ledctl blink "top:$first-$((first + 1))" on on=4160ms off=4160ms stagger=4160ms
		ledctl off "top:$first-$((first + 1))"
	done
	for first in 7 9 11 15; do
		ledctl on "top:$first-$((first + 1))"
		lit_pins_are 1 2c "$first"
		ledctl off "top:$first-$((first + 1))"
	done
	run -0 ledctl on top:13-14
	output_has 'has come back steady'
	lit_pins_are 1 2c '13 14'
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
