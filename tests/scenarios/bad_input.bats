#!/usr/bin/env bats
# Bad input gets status 2 and a message with its cause, and nothing reaches the bus.
# shellcheck disable=SC2154 # run sets stderr

load helpers

setup() {
	common_setup
	write_ring aw21036:34
}

# refused CAUSE ARGUMENT...
refused() {
	local cause=$1

	shift
	run -2 --separate-stderr ledctl "$@"
	[ -z "$output" ]
	output=$stderr output_has "$cause"
	bus_is_silent 1
}

@test "a bad device" {
	refused aw21036 -d aw21063@1 set 1 255
	refused "'top'" -d tpo set 1 255
	refused bus -d aw21036@ set 1 255
	refused 0x34 -d aw21036@1:0x40 set 1 255
	refused decimal -d aw21036@1:52 set 1 255
	refused 8-bit -d aw21036@1:0x68 set 1 255
}

@test "a bad setting" {
	refused "'current'" -d aw21036@1,curent=5mA set 1 255
	refused '100' -d aw21036@1,current=150mA set 1 255
	refused '3.5' -d aw9120@1,current=3mA set 1 255
	refused rext -d aw21036@1,rext=0 set 1 255
	refused rext -d aw9120@1,rext=4k set 1 255
	refused gamma -d aw21036@1,gamma=0 set 1 255
	refused order -d aw21036@1,order=rrb set 1 255
}

@test "a stray byte at the end of a key or a number" {
	refused "no key 'layer?'" set ring red $'layer\xff=door'
	refused "no key 'fade?'" set ring red $'fade\xc3=1s'
	refused 'rgb(255?' set ring $'rgb(255\xe2,0,0)'
}

@test "a bad target, also after a good one" {
	refused "'ring'" set rign red
	refused 37 set top:37 255
	refused 1-36 set top:0 255
	refused 3 set ring:1 red ring:3 red
	refused 13 set rgb:13 red
	refused 1- get top:1-
	refused nowhere off nowhere
}

@test "a bad value" {
	refused 256 set top:1 256
	refused 101 set top:1 101%
	refused "'orange'" set ring oragne
	refused '#f80' set ring f80
	refused 128 set top:1 0x80
	refused rgb set top:1 red
	refused unit set ring red fade=5
}

@test "a colour that the shell took for a comment" {
	refused quoting set ring:1
	ledctl set ring:1 0000ff
	lit_pins_are 1 34 3
}

@test "a bad command, option or scene" {
	refused "'status'" stauts
	refused --loud --loud set ring red
	refused 'needs a value' set ring red -d
	refused 'the form is' stop
	refused "'spin'" play spni
	refused "'period'" play spin perod=1s
	refused Usage
}

@test "a bad register or register value" {
	refused "'GCCR'" reg read GCCCR
	refused CHIPEN reg read GCR.CHIPNE
	refused 0xff reg write GCCR 256
	refused CHIPEN reg write GCR.CHIPEN 2
	refused ff reg write GCCR ff
}

@test "a bad stream" {
	refused 'line 1' stream ring <<<ff0000
	refused "'g'" stream ring <<<ff00000000gg
	refused pace stream ring pace=fast <<<ff0000000000
	refused nowhere stream nowhere </dev/null
}

@test "a bad or missing file, for ledctl and for ledd" {
	refused missing.ini -c missing.ini set 1 255
	echo 'fps = fast' >>ledd.ini
	refused ledd.ini:10: set ring red
	for file in missing.ini ledd.ini; do
		run -2 "${ON_FAKE[@]}" timeout 10 "$BUILD/ledd" --config "$file" --socket "$LEDCTL_SOCKET"
		output_has "$file"
	done
	[ ! -e "$LEDCTL_SOCKET" ]
	bus_is_silent 1
}

@test "no device at all" {
	: >ledd.ini
	refused '--sim' set 1 255
}

@test "with ledd, bad input is refused alike" {
	echo 'health-interval = 1h' >>ledd.ini
	start_ledd
	start_recording 1
	refused "'ring'" set rign red
	refused 256 set ring:1 red top:7 256
	refused quoting set ring:1
	refused "'spin'" play spni
	refused 'line 1' stream ring <<<ff0000
	status_is '.layers == []'
}
