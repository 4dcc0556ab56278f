#!/usr/bin/env bats
# reload and SIGHUP: all or nothing, and without a blink.

load helpers
load scenes

# Pin 1 shows the start-up scene, 2 a scene from scenes.d, and 3 a set.
start_lit() {
	two_chips <<-'EOF'
		[ledd]
		startup = base
		[scene base]
		target = top:1 side:1
	EOF
	mkdir scenes.d
	printf '[scene extra]\ntarget = top:2\nfade = 1ms\n' >scenes.d/extra.ini
	start_ledd
	ledctl play extra
	ledctl set top:3 on
	eventually pin_is 1 34 2 average '> 9'
	start_recording 1
	start_recording 2
}

top_never_dipped() {
	never_dipped 1 34 1
	never_dipped 1 34 2
	never_dipped 1 34 3
}

@test "reload and SIGHUP apply new files, and the rest does not blink" {
	start_lit
	sed -i 's/top:1 side:1/& top:7/' ledd.ini
	ledctl reload
	lit_pins_are 1 34 '1 2 3 7'
	sed -i 's/top:2/top:2,8/' scenes.d/extra.ini
	kill -HUP "$LEDD"
	eventually lit_pins_are 1 34 '1 2 3 7 8'
	top_never_dipped
	never_dipped 2 2c 1
}

@test "a bad file changes nothing, and every fault is given" {
	start_lit
	sed -i 's/top:1 side:1/top:9/; s/^startup.*/&\nbrightness = 10\nfps = fast/' ledd.ini
	printf '[scene new]\ncolor = bleu\nfade = 3\n' >scenes.d/new.ini
	run -2 ledctl reload
	output_has 'ledd.ini:12: fps'
	output_has "new.ini:2: 'bleu'"
	output_has 'new.ini:3: fade'

	: >ledd.log
	kill -HUP "$LEDD"
	eventually grep -aq 'new.ini:3: fade' ledd.log
	run -2 ledctl play new
	[ "$(ledctl brightness)" = 100% ]
	lit_pins_are 1 34 '1 2 3'
	top_never_dipped
}

@test "a file that has gone leaves the running configuration" {
	start_lit
	rm ledd.ini
	run -0 ask reload
	output_has 'error 2'
	output_has 'cannot open'
	top_never_dipped
}

@test "a device is added, and another removed, darkened and set free" {
	start_lit
	fake plug 3 is31fl3196a 64
	cat >ledd.ini <<-'EOF'
		[device new]
		chip = is31fl3196a
		bus = 3
		[device top]
		chip = aw21036
		bus = 1
		[ledd]
		startup = base
		[scene base]
		target = top:1 new:6
	EOF
	ledctl reload
	eventually lit_pins_are 3 64 6
	eventually lit_pins_are 2 2c ''
	top_never_dipped
	run -2 ledctl set side:1 on
	ledctl -d aw9120@2 set 4 on
	lit_pins_are 2 2c 4
}

@test "a new current is reached without going dark or beyond it" {
	start_lit
	sed -i 's/^bus = 1/&\ncurrent = 15mA/' ledd.ini
	ledctl reload
	pin_is 1 34 1 average '> 14'
	pin_is 1 34 1 trough '> 9'
	pin_is 1 34 each peak_on '<= 15'
}

@test "a part that a reload replaces is driven as the new one, even if it has as many channels" {
	write_ring is31fl3196a:64 'on-exit = hold'
	start_ledd
	ledctl set ring red
	sed -i "s/is31fl3196a/$(sibling is31 6)/" ledd.ini
	ledctl reload
	ledctl set ring blue
	lit_pins_are 1 64 '3 6'
	stop_ledd
	run -0 ledctl get ring:1
	[ "$output" = 'ring:1 0000ff' ]
}
