#!/usr/bin/env bats
# What goes over i2c-dev, on good adapters, poor ones and none.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers

# Of those that carry data, unlike the probes for a chip that cannot be read.
kinds_of_transfer() {
	fake log 1 | awk '$2 != "quick" && !/ byte 54 w r nak/ { print $2 }' | sort -u | xargs
}

@test "data goes in SMBus I2C-block calls, also where plain I2C is offered" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
		ledctl -d "$device" set all on
		pin_is 1 "$address" each average '> 6.9'
	done
	[ "$(kinds_of_transfer)" = i2c-block ]
}

@test "an adapter with words at most drives every chip" {
	fake bus 1 word
	for each in "${CHIPS[@]}"; do
		plug_in_for 10 "$each"
		ledctl -d "$device" set 1 255 4 128
		ledctl -d "$device" set 6 255
		lit_pins_are 1 "$address" '1 4 6'
		pin_is 1 "$address" 4 duty '> 0.21 && duty < 0.23'
		pin_is 1 "$address" each peak_on '<= 10'
	done
	[ "$(kinds_of_transfer)" = 'byte-data word' ]
}

@test "an adapter with bytes only drives every chip that has byte registers" {
	fake bus 1 byte
	for each in aw21036:34 aw21024:30 aw21018:20 is31fl3196a:64; do
		plug_in "$each"
		ledctl -d "$device" set 1 255 4 128
		ledctl -d "$device" set 6 255
		lit_pins_are 1 "$address" '1 4 6'
		pin_is 1 "$address" 4 duty '> 0.21 && duty < 0.23'
		pin_is 1 "$address" each peak_on '<= 10'
	done
	[ "$(kinds_of_transfer)" = byte-data ]
}

@test "the AW9120 on an adapter with bytes only is refused" {
	fake bus 1 byte
	plug_in aw9120:2c
	run -1 ledctl -d "$device" set 1 255
	output_has 'needs words'
	bus_is_silent 1
}

@test "burst bounds a write, and one beyond 32 bytes is not cut on an SMBus adapter" {
	fake bus 1 block
	plug_in aw21036:34
	ledctl -d "$device,burst=36" set all on
	pin_is 1 34 each average '> 9.8'
	start_recording 1
	ledctl -d "$device,burst=8" set all 128
	pin_is 1 34 each duty '> 0.21 && duty < 0.23'
	[ "$(data_writes 1 | awk 'NF - 4 > most { most = NF - 4 } END { print most }')" = 8 ]
}

@test "one changed channel costs one write and the latch" {
	plug_in aw21036:34
	ledctl -d "$device" set 1 255
	start_recording 1
	ledctl -d "$device" set 4 255
	[ "$(data_writes 1)" = $'i2c-block 34 w 04 ff\ni2c-block 34 w 49 00' ]
}

@test "every command reads the ID before anything else" {
	for each in 'aw21036:34 7f r 18' 'aw21024:30 7f r 18' 'aw21018:20 70 r 02' 'aw9120:2c 00 r b2 23'; do
		plug_in "${each%% *}"
		for command in 'set 1 255' off 'reg write GCR 0'; do
			start_recording 1
			# shellcheck disable=SC2086 # several words
			ledctl -d "$device" $command
			[ "$(fake log 1 | head -n 1 | cut -d ' ' -f 3-)" = "$address w ${each#* }" ]
		done
	done
}

@test "another chip at the address is sent no data, by ledctl or by ledd" {
	# Its ID is read from where the chip that is there has no register.
	# shellcheck disable=SC2034 # for the teardown
	FORBIDDEN_OK=yes
	fake plug 1 aw9120 2c
	fake plug 1 aw21036 34
	for wrong in aw21036@1:2c aw21024@1:2c aw21018@1:34 aw9120@1:34; do
		run -1 ledctl -d "$wrong,force=yes" set 1 255
		output_has ID
	done
	printf '%s\n' '[device top]' 'chip = aw21018' 'bus = 1' 'address = 34' 'force = yes' >ledd.ini
	start_ledd
	run -1 ledctl set 1 255
	output_has ID
	stop_ledd
	[ -z "$(data_writes 1)" ]
}

@test "the IS31FL3196A is never read, and gets one register a message" {
	write_ring is31fl3196a:64 'health-interval = 10ms'
	ledctl get
	ledctl set ring red
	ledctl status
	ledctl detect 1 --yes
	run -2 ledctl reg read 0x00
	run -2 ledctl reg dump
	start_ledd
	ledctl set ring blue
	ledctl status
	stop_ledd
	[ "$(fake log 1 | awk '$3 == 64 && $2 != "quick" { print NF, $6 == "r" }' | sort -u)" = '6 0' ]
}

@test "without ledd, each command sends the IS31FL3196A its whole state" {
	plug_in is31fl3196a:64
	# The first command also darkens what other software may have left.
	ledctl -d is31fl3196a@1 set 1 0
	start_recording 1
	ledctl -d "$device" set 1 255
	first=$(data_writes 1)
	start_recording 1
	ledctl -d "$device" set 1 255
	[ "$(data_writes 1)" = "$first" ]
	[ "$(data_writes 1 | cut -d ' ' -f 4 | sort -u | xargs)" = '00 01 03 04 06 07 08 09 0a 0b 0c 10' ]
}

@test "no answer, no bus, no permission and a kernel driver each name their remedy" {
	fake bus 1
	fake claim 1 35
	fake bus 2
	fake deny 2
	run -1 ledctl -d aw21036@1:34 set 1 255
	output_has 'no answer; check the wiring'
	run -1 ledctl -d is31fl3196a@1 set 1 255
	output_has 'no answer; check the wiring'
	run -1 ledctl -d aw21036@3 set 1 255
	output_has '/dev/i2c-3 does not exist; enable I2C'
	run -1 ledctl -d aw21036@2 set 1 255
	output_has 'no permission to open /dev/i2c-2; join the i2c group'
	run -1 ledctl -d aw21036@1:35 set 1 255
	output_has 'a kernel driver owns this address; remove its overlay'
}

@test "i2cset lights a chip on the fake, and i2cget reads what ledctl wrote" {
	plug_in aw21036:34
	[ "$(i2c_tool i2cget -y 1 0x34 0x7f)" = 0x18 ]
	ledctl -d "$device,gamma=1" set 2 77
	[ "$(i2c_tool i2cget -y 1 0x34 0x02)" = 0x4d ]
	i2c_tool i2cset -y 1 0x34 0x05 0xff
	lit_pins_are 1 34 2
	i2c_tool i2cset -y 1 0x34 0x49 0
	lit_pins_are 1 34 '2 5'
	run ! i2c_tool i2cget -y 1 0x35 0x7f
}
