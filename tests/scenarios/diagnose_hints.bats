#!/usr/bin/env bats
# diagnose says when the board, rather than an LED, may be the cause of its result.

load helpers

@test "an AW21036 with EN low is inconclusive where unwired pins should read as open" {
	write_ring aw21036:34
	fake inject 1 34 open 30
	fake inject 1 34 enable 0
	run -0 ledctl diagnose
	output_has 'top: inconclusive'
	output_has 'EN is high'
	[[ $output != *'no open'* ]]
	run -0 ledctl --json diagnose
	json_is '.devices[0].inconclusive'
	fake inject 1 34 enable 1
	run -0 ledctl diagnose
	[ "$output" = 'top: no open or shorted LED' ]
}

@test "with every pin wired, only an AW21036 gets a word about EN" {
	fake plug 1 aw21036 34
	fake plug 1 aw21018 20
	fake inject 1 34 enable 0
	run -0 ledctl -d aw21036@1 diagnose
	output_has 'check EN'
	run -0 ledctl --json -d aw21018@1 diagnose
	json_is '.devices[0] | .hint == null and .inconclusive == false'
}

@test "many shorts get a hint at the supply, and one bridged pixel does not" {
	fake plug 1 aw21018 20
	for pin in 1 2 3; do
		fake inject 1 20 short "$pin"
	done
	run -3 ledctl -d aw21018@1 diagnose
	[[ $output != *supply* ]]
	for pin in 4 7 10 13 18; do
		fake inject 1 20 short "$pin"
	done
	run -3 ledctl -d aw21018@1 diagnose
	output_has 'pin 18 is shorted'
	output_has 'check the supply'
}

@test "the guide's factory test passes a good board, and none that it could not test" {
	grep -A1 'diagnose >report.json' "$ROOT/docs/raspberry-pi.md" >factory.sh
	write_ring aw21036:34
	cp ledd.ini board.ini
	fake inject 1 34 open 30
	run -0 source factory.sh
	fake inject 1 34 enable 0
	run -1 source factory.sh
	write_ring aw9120:2c
	cp ledd.ini board.ini
	run -1 source factory.sh
	json_is '.untested == ["top"]' "$(<report.json)"
}
