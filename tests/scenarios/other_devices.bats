#!/usr/bin/env bats
# Other people's devices at our chips' addresses. The EEPROM's model fails a test at any write.

load helpers
load adapters

# The transfers to the addresses that match, on bus 1.
transfers_to() {
	fake log 1 | awk -v address="$1" '$3 ~ address'
}

@test "an EEPROM is not driven as an SN3218, on any adapter" {
	fake plug 1 24c02 54
	for kind in ordinary pi5 cp2112 mcp2221; do
		adapter_is $kind
		for command in 'set all on' reset 'reg write PWM1 1' sleep; do
			# shellcheck disable=SC2086 # a list of words
			run -1 ledctl -d sn3218@1 $command
			output_has 'something else answers here, such as an EEPROM'
			output_has force=yes
		done
	done
}

@test "ledd leaves an EEPROM alone, and drives the SN3218 that takes its place" {
	fake plug 1 24c02 54
	printf '%s\n' '[ledd]' 'health-interval = 100ms' '[device top]' 'chip = is31fl3218' 'bus = 1' >ledd.ini
	start_ledd
	run -1 ledctl set top:1 on
	status_is '.devices[0].error | contains("EEPROM")'
	fake plug 1 is31fl3218 54
	eventually lit_pins_are 1 54 1
}

@test "an EEPROM on any channel of a multiplexer gets no write" {
	add_mux 11 12
	fake plug 11 sn3218 54
	fake plug 12 24c02 54
	ledctl -d sn3218@11 set 1 on
	lit_pins_are 11 54 1
	run -1 ledctl -d sn3218@12 set 1 on
}

@test "force=yes writes to what answers a read" {
	# shellcheck disable=SC2034 # for the teardown
	FORBIDDEN_OK=yes
	fake plug 1 24c02 54
	ledctl -d sn3218@1,force=yes set all on
	[ -n "$(data_writes 1)" ]
}

@test "detect --all tells an EEPROM from an SN3218" {
	fake plug 1 24c02 54
	run -0 ledctl detect 1 --yes --all
	output_has '0x54 answers, but is no sn3218: it can be read, as an EEPROM can'
}

@test "detect calls a memory module's addresses by a read, and on a PC's SMBus only with --all" {
	plug_in aw21036:34
	adapter_is ordinary
	json_is '[.devices[].address] == ["0x34"]' "$(ledctl --json detect 1 --yes)"
	[ "$(transfers_to '^3[0-35-7]$' | wc -l)" = 7 ]
	run -1 grep -v ' byte .. w r' <(transfers_to '^3[0-35-7]$')

	echo 'SMBus I801 adapter at efa0' >fake/devices/i2c-1/name
	start_recording 1
	run -0 ledctl detect 1 --yes
	output_has "0x30-0x37 on a PC's SMBus"
	[ -z "$(transfers_to '^3[0-7]$')" ]
	json_is '[.devices[].address] == ["0x34"]' "$(ledctl --json detect 1 --yes --all)"
	run -1 grep -v ' byte .. w r' <(transfers_to '^3[0-35-7]$')
}
