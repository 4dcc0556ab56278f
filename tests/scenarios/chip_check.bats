#!/usr/bin/env bats
# The check for owners of real chips, on the models.
# shellcheck disable=SC2154 # plug_in sets device and address

load helpers

SCRIPT=$ROOT/conf/examples/chip-check.sh

setup() {
	common_setup
	mkdir bin
	for program in "$BUILD/ledctl" "$(command -v i2ctransfer)"; do
		printf '#!/bin/sh\nASAN_OPTIONS=detect_leaks=0 exec %s "%s" "$@"\n' \
			"$(printf "'%s' " "${ON_FAKE[@]}")" "$program" >"bin/${program##*/}"
	done
	chmod +x bin/*
	PATH=$WORK/bin:$PATH
	# Some probes do what the drivers never would, to see what the chip makes of it.
	# shellcheck disable=SC2034 # for the teardown
	FORBIDDEN_OK=yes
}

@test "the check reaches every guess, keeps to 5 mA, and finds the models as guessed" {
	for each in "${CHIPS[@]}"; do
		plug_in "$each"
		# Heat and another resistor are questions that a yes would not make true.
		yes | "$SCRIPT" "$device" >>verdicts || true
		pin_is 1 "$address" each "$([[ $chip == *3218 ]] && echo peak || echo peak_on)" '<= 5'
		lit_pins_are 1 "$address" ''
	done
	cat verdicts
	[ "$(grep '^G' verdicts | grep -v holds | sort -u | xargs)" = \
		'G1 skipped G13 DIFFERS G14 DIFFERS G2 skipped' ]
	diff <(grep -oP '^G\d+' verdicts | sort -u) <(grep -oP '^- \*\*\KG\d+' "$ROOT/docs/chips.md" | sort)
}

@test "the check takes no and silence for answers, and leaves the remembered settings" {
	fake plug 1 aw21036 34 2000
	ledctl -d aw21036@1,rext=2k,current=12mA set 1 on
	ledctl -d aw21036@1 off
	start_recording 1
	run -1 "$SCRIPT" aw21036@1 <<<n
	output_has $'G3 DIFFERS\nG4 skipped'
	pin_is 1 34 each peak_on '<= 5'
	[ "$(ledctl -d aw21036@1 config current)" = 'current = 12mA' ]
}
