#!/usr/bin/env bats
# watch, render and check.

load helpers
load scenes

# on_terminal ROWS ARGUMENTS: what ledctl prints on a terminal of that height.
on_terminal() {
	SHELL=/bin/sh script -qec "stty rows $1 cols 80; $(printf '%q ' "${ON_FAKE[@]}" "$BUILD/ledctl") $2" /dev/null </dev/null
}

@test "watch follows ledd, and ends on a signal" {
	two_chips </dev/null
	start_ledd
	in_background "$BUILD/ledctl" watch >seen
	eventually grep -qx 'both 000000 000000 000000' seen
	ledctl set both:2 orange
	eventually grep -qx 'both 000000 ffa500 000000' seen
	kill -TERM "$PID"
	reap "$PID"
	run -0 ledctl --json watch duration=0
	[ "$(jq -r '.layers[0].name + " " + .lights[0].pixels[1]' <<<"$output")" = 'manual ffa500' ]
}

@test "watch on a terminal has colours, layers and bus load" {
	unset NO_COLOR
	two_chips </dev/null
	start_ledd
	ledctl play spin
	ledctl set all orange layer=cover
	run -0 on_terminal 24 'watch duration=0'
	output_has $'\e[48;2;255;165;0m'
	output_has 'layer cover: solid on all, priority 50'
	output_has 'layer spin: spin on all, priority 50, covered'
	output_has '% busy'
	NO_COLOR=1 run -0 on_terminal 24 'watch duration=0'
	output_has 'both ffa500'
}

@test "watch numbers the pixels on a terminal, in a shade that can be read" {
	unset NO_COLOR
	two_chips </dev/null
	ledctl set both:2 yellow both:3 navy
	run -0 on_terminal 24 'watch duration=0'
	output_has $'both \e[2m 1\e[0m \e[48;2;255;255;0m\e[30m 2\e[0m \e[48;2;0;0;128m\e[97m 3\e[0m'
	NO_COLOR=1 run -0 on_terminal 24 'watch duration=0'
	output_has 'both 000000(1) ffff00(2) 000080(3)'
}

@test "watch fits many single LEDs into a small window" {
	for led in {5..36}; do
		printf '[light led%s]\nchannels = top:%s\norder = mono\n' "$led" "$led"
	done | two_chips
	start_ledd
	run -0 on_terminal 24 'watch duration=0'
	output_has led36
	[ "${#lines[@]}" -le 24 ]
	run -0 on_terminal 6 'watch duration=0'
	output_has '% busy'
	[ "${#lines[@]}" -le 6 ]
}

@test "watch without ledd shows what was set, and leaves the bus alone" {
	two_chips </dev/null
	ledctl set both:3 teal
	start_recording 2
	run -0 ledctl watch duration=0
	[ "$output" = 'both 000000 000000 008080' ]
	bus_is_silent 2
}

@test "render draws pixels against time, and leaves the bus alone" {
	two_chips </dev/null
	ledctl render blink target=both:1,3 color=red+blue repeat=1 -o out.svg
	# The first half of 720 units is lit, and the second dark.
	grep -qx '<path fill="#ff0000" d="M61 32h360v13h-360z"/>' out.svg
	grep -qx '<path fill="#0000ff" d="M61 46h360v13h-360z"/>' out.svg
	grep -qx '<path fill="#000000" d="M421 32h360v13h-360zM421 46h360v13h-360z"/>' out.svg
	grep -q '>both:3<' out.svg
	grep -q '>1s<' out.svg
	bus_is_silent 1
}

@test "an animated picture plays a lead-in once, and then the cycle for ever" {
	two_chips </dev/null
	ledctl render blink target=both:1-2 color=red stagger=250ms --animate row -o out.svg
	[ "$(grep -c '<circle' out.svg)" = 2 ]
	grep -q 'begin="0.000s" dur="1.250s" values="#000000;#ff0000;#000000' out.svg
	grep -q 'begin="1.250s" dur="1.000s" repeatCount="indefinite" values="#ff0000;#000000" keyTimes="0.0000;0.5' out.svg
	run -0 ledctl render wipe target=both --animate ring -o -
	output_has 'begin="0.000s" dur="2.000s" repeatCount="indefinite"'
	run -2 ledctl render wipe --animate rign -o bad.svg
	output_has ring
	[ ! -e bad.svg ]
}

@test "render follows then and with, and copes with a loop" {
	two_chips <<-'EOF'
		[scene a]
		target = both:1
		color = 111111
		duration = 1s
		then = b
		[scene b]
		color = 222222
		duration = 1s
		then = a
		with = c
		[scene c]
		target = side:9
		color = 51
	EOF
	run -0 ledctl render a -o -
	output_has '"#111111"'
	output_has '"#222222"'
	output_has '"#333333"'
}

@test "render writes nothing for a bad scene, and names a bad path" {
	run -2 ledctl render thinkng -o out.svg
	output_has "did you mean 'thinking'"
	[ ! -e out.svg ]
	run -2 ledctl render idle -o nowhere/out.svg
	output_has 'cannot write nowhere/out.svg'
}

@test "the README's picture is what render makes" {
	ledctl render thinking --animate ring -o scene.svg
	cmp scene.svg "$ROOT/docs/scene.svg"
}

@test "check gives every fault of every file, with line and nearest match" {
	two_chips <<-'EOF'
		[scene a]
		efect = spin
		then = nigth
	EOF
	mkdir scenes.d
	printf '[scene b]\r\ncolor = purpel\r\n' >scenes.d/b.ini
	echo 'not read' | tee scenes.d/.b.ini scenes.d/b.ini~ >scenes.d/b.ini.dpkg-old
	run -2 ledctl check ledd.ini
	[ "${#lines[@]}" = 3 ]
	[[ ${lines[0]} == "ledd.ini:10: "*"did you mean 'effect'?" ]]
	[[ ${lines[1]} == "ledd.ini:11: "*"did you mean 'night'?" ]]
	[[ ${lines[2]} == "scenes.d/b.ini:2: "*"did you mean 'purple'?" ]]
	run -2 ledctl --json check
	[ "$(jq -c '[.ok, .faults[].line]' <<<"$output")" = '[false,10,11,2]' ]
	bus_is_silent 1
}

@test "check refuses what is no file, and says only where the shipped files' scenes run" {
	run -2 ledctl check missing.ini
	output_has 'missing.ini: cannot open'
	run -2 ledctl check fake
	output_has 'directory'
	for file in "$ROOT"/conf/*.ini "$ROOT"/conf/examples/*.ini; do
		run -0 --separate-stderr ledctl check "$file"
		run -1 grep -v '^scene \|^$' <<<"$output"
	done
}

@test "status names the effect that runs, where a key has changed it" {
	two_chips </dev/null
	start_ledd
	ledctl play progress effect=meter value=50 layer=load
	ledctl play idle layer=rest
	run -0 ledctl status
	output_has 'layer load: meter on all'
	output_has 'layer rest: idle on all'
}
