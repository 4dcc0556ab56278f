#!/usr/bin/env bats
# What clients and other users of the runtime folder cannot do.

load helpers

has_no_control_characters() {
	! LC_ALL=C grep -aP '[\x00-\x09\x0b-\x1f\x7f]|\xc2[\x80-\x9f]' "$@"
}

@test "no request writes a register, changes a setting or reads a file" {
	write_ring aw21036:34 'health-interval = 1h'
	echo '[scene secret]' >other.ini
	start_ledd
	start_recording 1
	run -0 ask 'reg write GCCR 255' 'config current=20mA' 'set ring red current=20mA' \
		'use aw21036@1,current=20mA' 'reload other.ini' 'check other.ini' 'asp run other.ini' \
		"play $WORK/other.ini"
	[ "$(grep -c '^error 2' <<<"$output")" = 8 ]
	[[ $output != *secret* ]]
	bus_is_silent 1
}

@test "control characters from clients and files stay out of logs, JSON, SVG and the terminal" {
	bad=$'\e]0;x\a\xc2\x9b<b>&"'
	write_ring aw21036:34
	mkdir scenes.d
	printf '[scene one]\n' >"scenes.d/a$bad.ini"
	start_ledd
	{
		ask "play $bad" "set $bad red" "set ring red layer=$bad" "frame ring $bad" "use $bad@1" list
		ledctl list
		ledctl --json list | jq -e .scenes
		ledctl stop "$bad"
		ledctl render spin "color=$bad" -o bad.svg || :
		printf '[scene %s]\n%s = %s\n' "$bad" "$bad" "$bad" >"scenes.d/b$bad.ini"
		ledctl reload || :
		ledctl check || :
		ledctl --json check || :
	} >said 2>&1
	grep -c '<b>' said ledd.log
	has_no_control_characters said ledd.log
}

@test "links in the runtime folder are not followed" {
	write_ring aw21036:34
	printf '[ledd]\nbudget = 100mA\n' >>ledd.ini
	start_ledd
	ledctl set ring red
	stop_ledd
	echo precious >victim
	for file in run/*.state run/*.layers run/i2c-1-34.trail; do
		ln -sf "$WORK/victim" "$file"
		ln -s "$WORK/victim" "$file.new"
		ln -s "$WORK/victim" "$file.damaged"
	done
	start_ledd
	ledctl set ring blue
	stop_ledd
	[ "$(grep -c 'not a plain file' ledd.log)" = 2 ]
	ln -s "$WORK/victim" run/sim-sim.bus
	run -1 ledctl -d aw21036@sim set 1 on
	[ "$(cat victim)" = precious ]
}

@test "root and a member of the folder's group use it in turn" {
	[ "$(id -u)" = 0 ] || skip 'only root can act as another user'
	# Where the checkout is private, the other user could not run the programs in it.
	cp -L "$BUILD"/ledctl "$BUILD"/libchipctl.so.1 .
	chmod 755 . && chgrp 54321 run && chmod 2775 run
	member() { setpriv --reuid 54320 --regid 54320 --groups 54321 ./ledctl -d aw9120@sim "$@"; }
	umask 077
	./ledctl -d aw9120@sim set 1 10
	member set 2 20
	./ledctl -d aw9120@sim set 3 30
	[ "$(member get 1-3 | cut -d ' ' -f 2 | xargs)" = '10 20 30' ]
}
