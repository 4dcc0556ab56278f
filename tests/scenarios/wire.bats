#!/usr/bin/env bats
# What ledd's frames cost on the wire, and how chips share a bus.

load helpers

# boards LINE...: AW21036s a, b and c on bus 1, without health checks, and these lines.
boards() {
	local name address=34

	printf '%s\n' '[ledd]' 'health-interval = 1h' >ledd.ini
	for name in a b c; do
		fake plug 1 aw21036 $address
		printf '%s\n' "[device $name]" 'chip = aw21036' 'bus = 1' "address = $address" \
			'rext = 1.6k' >>ledd.ini
		address=$((address + 1))
	done
	printf '%s\n' "$@" >>ledd.ini
}

bits_of() {
	start_recording 1
	ledctl "$@"
	fake log 1 | awk '{ bits += 11 + 9 * (NF - 4) } END { print bits + 0 }'
}

# Each transfer as ADDRESS:REGISTER, in one line.
transfers() {
	fake log 1 | awk '{ print $3 ":" $5 }' | xargs
}

latches_of() {
	fake log 1 | grep -c " $1 w 49 00"
}

has_latched() {
	[ "$(latches_of "$1")" -ge "$2" ]
}

@test "a frame takes 393 bit-times, or 373 in one burst; a channel 58; no change none" {
	boards 'burst = 36'
	start_ledd
	[ "$(bits_of set a 200)" = 393 ]
	[ "$(bits_of set a 200)" = 0 ]
	[ "$(bits_of set a:7 100)" = 58 ]
	[ "$(bits_of set c 200)" = 373 ]
	fake log 1 | grep -q 'rdwr 36 w 01'
}

@test "chips that share a light are latched back to back, after all their data" {
	fake plug 1 is31fl3196a 64
	boards '[device d]' 'chip = is31fl3196a' 'bus = 1' \
		'[light left]' 'channels = a:1-3, c:1-3' '[light right]' 'channels = c:4-6, d:1-3'
	start_ledd
	start_recording 1
	ledctl set left+right red
	[ "$(transfers)" = '34:01 36:01 64:07 34:49 36:49 64:10' ]

	stop_ledd
	start_recording 1
	ledctl set left blue
	[[ $(transfers) == *'34:01 '*'36:01 34:49 36:49' ]]
}

@test "on a bus that is too slow, they still are in every frame" {
	boards '[light both]' 'channels = a + b'
	start_ledd
	fake speed 1 20000
	start_recording 1
	ledctl play rainbow target=both
	eventually has_latched 35 20
	ledctl off
	[ "$(latches_of 34)" = "$(transfers | grep -o '34:49 35:49' | wc -l)" ]
}

@test "a bus that is too slow is shared fairly, drops frames, and shows the newest at once" {
	boards
	start_ledd
	fake speed 1 20000
	start_recording 1
	ledctl play rainbow
	eventually has_latched 34 25
	eventually status_is '.dropped_frames > 0 and .buses[0].load > 50'

	# A queue of late frames would outlast the 2 s in which this has to be answered.
	ledctl set all off a:1 on
	lit_pins_are 1 34 1
	lit_pins_are 1 36 ''
	for address in 35 36; do
		gap=$(($(latches_of 34) - $(latches_of $address)))
		[ "${gap#-}" -le 3 ]
	done
}

@test "check warns of an fps that 100 kHz cannot carry, and says how to raise the speed" {
	boards
	run -0 ledctl check
	[ -z "$output" ]

	boards '[ledd]' 'fps = 100'
	run -0 ledctl check
	output_has 'ledd.ini:19: warning: at 100 kHz, bus 1 carries 84 frames a second, not 100'
	output_has 'dtparam=i2c_arm_baudrate=400000'
	bus_is_silent 1

	boards '[ledd]' 'fps = 100' '[light few]' 'channels = a:1-3, b:1-3'
	run -0 ledctl check
	[ -z "$output" ]
}

@test "16-bit frames reach levels that eight bits of PWM cannot, with dimming = fine" {
	boards 'dimming = fine'
	start_ledd
	echo 0400 | ledctl stream c:1 depth=16 timeout=1min
	pin_is 1 36 1 average '> 0'
	pin_is 1 36 1 average '< 0.0015'
}
