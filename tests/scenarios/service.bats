#!/usr/bin/env bats
# ledd as a process: its start, its stop, systemd, and a thread for each bus.
# shellcheck disable=SC2154 # plug_in sets address
# shellcheck disable=SC2030,SC2031 # each test has its own $LEDD

load helpers

GLOW=('startup = glow' '[scene glow]' 'target = ring' 'color = red')

# For one that is expected to give up.
run_ledd() {
	run "$1" "${ON_FAKE[@]}" timeout 10 "$BUILD/ledd" --config ledd.ini "${@:2}"
}

is_asleep() {
	grep -q '^State:.S' "/proc/$1/status"
}

@test "SIGTERM in mid-animation leaves each chip dark and free, and no socket" {
	for each in "${CHIPS[@]}"; do
		write_ring "$each"
		start_ledd
		ledctl play spin color=blue
		eventually pin_is 1 "$address" 3 peak '> 0'
		stop_ledd
		lit_pins_are 1 "$address" ''
		[ ! -e "$LEDCTL_SOCKET" ]
		ledctl set ring:1 red
		lit_pins_are 1 "$address" 1
	done
}

@test "SIGINT stops it as cleanly, with a client connected" {
	write_ring aw21036:34
	start_ledd
	connect
	say 'stream timeout=0' 'frame ring ffffffffffff' watch
	eventually pin_is 1 34 1 average '> 14'
	kill -INT "$LEDD"
	reap "$LEDD"
	LEDD=
	[ "$status" = 0 ]
	lit_pins_are 1 34 ''
}

@test "a second ledd on the socket is refused, and leaves the first alone" {
	write_ring aw21036:34 "${GLOW[@]}"
	start_ledd
	start_recording 1
	run_ledd -1 --socket "$LEDCTL_SOCKET"
	output_has 'another ledd'
	status_is '.devices[0].ok'
	pin_is 1 34 1 trough '> 14'
}

@test "a second ledd on another socket is refused the first one's chips" {
	write_ring aw21036:34 "${GLOW[@]}"
	start_ledd
	start_recording 1
	run_ledd -1 --socket other.sock
	output_has "in use by ledd (process $LEDD)"
	[ ! -e other.sock ]
	pin_is 1 34 1 trough '> 14'
}

@test "a killed ledd's socket stops neither ledctl nor the next ledd" {
	write_ring aw21036:34
	start_ledd
	kill -KILL "$LEDD"
	reap "$LEDD"
	[ -S "$LEDCTL_SOCKET" ]
	ledctl set ring:1 red
	lit_pins_are 1 34 1
	start_ledd
	[ "$(ask 'set ring blue')" = ok ]
}

@test "a file in the socket's place is kept, and a bad path or option is named" {
	echo precious >notes
	run_ledd -2 --socket notes
	output_has 'not a socket'
	[ "$(echo notes*)" = notes ]
	[ "$(cat notes)" = precious ]
	run_ledd -1 --socket nowhere/ledd.sock
	output_has nowhere/ledd.sock
	run_ledd -2 --socket "$(printf '%0200d' 0)"
	output_has 107
	run_ledd -2 --socket ledd.sock --loud
	output_has --loud
}

@test "the socket is for its owner and group only, whatever the umask" {
	umask 0
	start_ledd
	[ "$(stat -c %a "$LEDCTL_SOCKET")" = 660 ]
}

@test "systemd hears of readiness after the first picture, then of life, and of the stop" {
	write_ring aw21036:34 "${GLOW[@]}"
	fake speed 1 10000
	in_background socat -u UNIX-RECV:notify CREATE:heard
	eventually test -S notify
	NOTIFY_SOCKET=$WORK/notify WATCHDOG_USEC=200000 \
		in_background "$BUILD/ledd" --config ledd.ini --socket "$LEDCTL_SOCKET" 2>ledd.log
	LEDD=$PID
	eventually grep READY=1 heard
	lit_pins_are 1 34 '1 4'
	eventually grep READY=1.*WATCHDOG=1 heard
	stop_ledd
	eventually grep STOPPING=1 heard
}

@test "a reload during a slow start does not tell systemd that ledd is ready" {
	write_ring aw21036:34 "${GLOW[@]}"
	fake speed 1 4000
	in_background socat -u UNIX-RECV:notify CREATE:heard
	eventually test -S notify
	NOTIFY_SOCKET=$WORK/notify in_background "$BUILD/ledd" --config ledd.ini --socket "$LEDCTL_SOCKET" 2>ledd.log
	LEDD=$PID
	eventually test -S "$LEDCTL_SOCKET"
	kill -HUP "$LEDD"
	eventually grep READY=1 heard
	grep 'ready with' ledd.log
	fake speed 1 0
}

@test "under socket activation the first request starts ledd, and the socket outlives it" {
	write_ring aw21036:34
	# The fallback socket would show that the passed one was ignored.
	systemd-socket-activate --listen "$LEDCTL_SOCKET" -E FAKE_I2C_DIR -E CHIPCTL_RUNTIME_DIR \
		-E ASAN_OPTIONS -E UBSAN_OPTIONS "${ON_FAKE[@]}" "$BUILD/ledd" --config ledd.ini \
		--socket fallback.sock 2>ledd.log 3>&- &
	LEDD=$!
	STARTED+=("$LEDD")
	eventually grep Listening ledd.log
	ledctl -s "$LEDCTL_SOCKET" set ring red
	lit_pins_are 1 34 '1 4'
	[ ! -e fallback.sock ]
	stop_ledd
	[ -S "$LEDCTL_SOCKET" ]
}

@test "log lines carry their level when stderr is the journal, and only then" {
	: >ledd.log
	JOURNAL_STREAM=$(stat -c %d:%i ledd.log) start_ledd
	grep '^<6>ready' ledd.log
	stop_ledd
	# As in a terminal that a user's service has started.
	JOURNAL_STREAM=0:1 start_ledd
	grep '^ledd: ready' ledd.log
}

@test "a stalled bus delays neither another bus nor status" {
	write_ring aw21036:34 'health-interval = 1h' '[device side]' 'chip = aw9120' 'bus = 2'
	fake plug 2 aw9120 2c
	start_ledd
	fake stall 2 2500
	start_recording 2
	connect
	say 'set side:1 255'
	eventually status_is '.layers | length == 1'
	[ "$(ask 'set ring red')" = ok ]
	lit_pins_are 1 34 '1 4'
	# The log has a transfer once it is over.
	bus_is_silent 2
	eventually grep '^error 1 aw9120@2:0x2c: .* in time' answers
	fake stall 2 0
	eventually lit_pins_are 2 2c 1
}

@test "a chip that is missing at the start keeps no other dark, and joins when it comes" {
	write_ring aw21036:34 'health-interval = 50ms' 'startup = solid' '[device side]' 'chip = aw9120' 'bus = 2'
	start_ledd
	lit_pins_are 1 34 '1 2 3 4 5 6'
	grep '/dev/i2c-2 does not exist' ledd.log
	fake plug 2 aw9120 2c
	eventually pin_is 2 2c each average '> 6.9'
}

@test "ledd relights each chip after a power loss, within its current" {
	for each in "${CHIPS[@]}"; do
		write_ring "$each" 'health-interval = 20ms' "${GLOW[@]}"
		start_ledd
		fake inject 1 "$address" power-loss
		eventually lit_pins_are 1 "$address" '1 4'
		pin_is 1 "$address" each peak_on '<= 15'
		stop_ledd
	done
}

@test "with no descriptor left for a client, ledd rests, and serves it later" {
	write_ring aw21036:34 'health-interval = 1h'
	start_ledd
	soft=$(prlimit --pid "$LEDD" --nofile --output SOFT --noheadings --raw)
	prlimit --pid "$LEDD" --nofile=3:
	connect
	say 'set ring red'
	eventually grep 'cannot accept' ledd.log
	eventually is_asleep "$LEDD"
	prlimit --pid "$LEDD" --nofile="$soft":
	eventually lit_pins_are 1 34 '1 4'
	[ "$(grep -c 'cannot accept' ledd.log)" = 1 ]
}
