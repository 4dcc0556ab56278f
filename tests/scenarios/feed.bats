#!/usr/bin/env bats
# `feed` makes the numbers on its input a scene's value.
# shellcheck disable=SC2154 # set by the helpers

load helpers
load scenes

setup() {
	common_setup
	write_ring aw21036:34
}

start_feed() {
	rm -f numbers
	mkfifo numbers
	"${ON_FAKE[@]}" "$BUILD/ledctl" feed progress color=red target=ring "$@" <numbers 2>log 3>&- &
	FEED=$!
	STARTED+=("$FEED")
	exec {INPUT}>numbers
}

# shows LINE PINS
shows() {
	printf '%b' "$1" >&"$INPUT"
	eventually lit_pins_are 1 34 "$2"
}

end_feed() {
	exec {INPUT}>&-
	reap "$FEED"
	[ "$status" = 0 ]
}

reads_numbers() {
	start_feed min=-1,5 max=-0.5dB
	shows '-1\n' 1
	shows 'cpu0: -0,5 dB\r\n' '1 4'
	shows 'none\n\nstill none\nlevel=-1.5e0V\n' ''
	shows '900\r' '1 4'
	shows 'fan-1 -10e-1\n' 1
	end_feed
	lit_pins_are 1 34 ''
	[ "$(cat log)" = "ledctl: warning: there is no number in 'none'; such lines are skipped" ]
}

@test "numbers are found among words, scaled and clamped, with ledd and without" {
	reads_numbers
	start_ledd
	reads_numbers
	layers_are ''
}

@test "a percentage or a fraction counts as such, unless min or max gives a scale" {
	start_feed
	shows '[5/10] cc\n' 1
	shows 'step 0 of 8: 100%\n' '1 4'
	shows '0.00 0.40 0.30 9/9 567\n' ''
	shows '[9/9] 50 % done\n' 1
	shows '100/200/2000\n' '1 4'
	shows '50/0\n' 1
	end_feed
	start_feed max=4
	shows '2/2 fans at 100%\n' 1
	end_feed
}

@test "field and match choose the number, and a limit may be in millions" {
	start_feed field='job 1.bytes' max=3M
	shows '{"id":4711,"job 1":{"bytes":1500000}}\n' 1
	end_feed
	start_feed match='sent +([0-9]+), of'
	shows '100% sent  50, of 7\n' 1
	end_feed
	start_feed
	shows '50\n{"job":4711,"progress":42}\n1,234\n' 1
	end_feed
	[ "$(wc -l <log)" = 1 ]
	grep 'the key field' log
}

shows_the_last() {
	start_recording 1
	{ yes 0 | head -n 200000; printf 50; } | ledctl feed progress color=red target=ring fade=1h
	pin_is 1 34 1 peak '> 14'
	pin_is 1 34 4 peak '== 0'
	[ "$(data_writes 1 | wc -l)" -lt 100 ]
}

@test "the newest of a flood wins, and shows in full before the end" {
	shows_the_last
	start_ledd
	shows_the_last
}

@test "bad input is refused before any line is read" {
	for words in nothing 'progress min=low' 'progress min=100' 'progress value=5' \
		'progress max=1 max=2' 'progress target=nowhere' 'progress match=(' \
		'progress field=a..b' 'progress max=1,500'; do
		# shellcheck disable=SC2086 # a list of words
		run -2 ledctl feed $words </dev/null
	done
	bus_is_silent 1
}

@test "a scene that shows no value is refused, with ledd and without" {
	run -2 ledctl feed thinking <<<5
	output_has 'the effect spin shows no value; these do: progress, gauge, meter, point'
	start_ledd
	run -2 ledctl feed solid <<<5
	output_has 'the effect solid shows no value'
	ledctl feed volume <<<5
}

@test "without ledd, other commands get their turn, and the newest value returns" {
	start_feed
	shows '50\n' 1
	ledctl set 9 on
	eventually lit_pins_are 1 34 '1 9'
	in_background "$BUILD/ledctl" set ring blue duration=1h
	eventually lit_pins_are 1 34 '3 6 9'
	echo 100 >&"$INPUT"
	kill -TERM "$PID"
	reap "$PID"
	eventually lit_pins_are 1 34 '1 4 9'
	end_feed
	lit_pins_are 1 34 9
	[ ! -s log ]
}

@test "the last value returns with a ledd that restarts, and a signal ends the scene" {
	start_ledd
	start_feed
	shows '50\n' 1
	stop_ledd
	start_ledd
	eventually status_is '[.layers[].scene] == ["progress"]'
	eventually lit_pins_are 1 34 1
	kill -TERM "$FEED"
	reap "$FEED"
	lit_pins_are 1 34 ''
}
