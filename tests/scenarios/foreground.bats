#!/usr/bin/env bats
# Without ledd, a command that stays in the foreground heals its chips.
# shellcheck disable=SC2154 # set by the helpers

load helpers

@test "an animation comes back after a power cut, on every chip" {
	for each in "${CHIPS[@]}"; do
		write_ring "$each" 'health-interval = 50ms'
		in_background "$BUILD/ledctl" play rainbow target=ring engine=host 2>log
		eventually pin_is 1 "$address" 2 average '> 1'
		fake inject 1 "$address" power-loss
		eventually pin_is 1 "$address" 1 average '> 1'
		pin_is 1 "$address" each peak_on '<= 15'
		kill -TERM "$PID"
		reap "$PID"
		[ "$status" = 0 ]
		lit_pins_are 1 "$address" ''
	done
}

@test "a still light with a duration, and a stream that pauses, come back too" {
	write_ring aw21036:34 'health-interval = 50ms'
	mkfifo frames
	exec {feeder}<>frames
	echo ff0000ff0000 >&"$feeder"
	for words in 'set ring red duration=1h' 'stream ring'; do
		# shellcheck disable=SC2086 # a list of words
		in_background "$BUILD/ledctl" $words <frames 2>log
		eventually lit_pins_are 1 34 '1 4'
		fake inject 1 34 power-loss
		eventually grep -q 'lost its state' log
		lit_pins_are 1 34 '1 4'
		kill -TERM "$PID"
		reap "$PID"
	done
	exec {feeder}>&-
}

@test "a chip that is away for a moment is waited for, and one that stays away ends the command" {
	write_ring aw21036:34 'health-interval = 50ms'
	in_background "$BUILD/ledctl" set ring red duration=1h 2>log
	eventually lit_pins_are 1 34 '1 4'
	fake inject 1 34 unplug
	eventually grep -q 'no answer' log
	fake inject 1 34 replug
	eventually grep -q 'answers again' log
	lit_pins_are 1 34 '1 4'
	fake inject 1 34 unplug
	reap "$PID"
	[ "$status" = 1 ]
}

@test "a command whose chip is away at its end has failed" {
	write_ring aw21036:34 'health-interval = 50ms'
	in_background "$BUILD/ledctl" set ring red duration=1h 2>log
	eventually lit_pins_are 1 34 '1 4'
	fake inject 1 34 unplug
	eventually grep -q 'no answer' log
	kill -TERM "$PID"
	reap "$PID"
	[ "$status" = 1 ]
}

@test "the channel that map or identify is waiting on comes back after a power cut" {
	mkfifo answers
	exec {user}<>answers
	for each in aw21036:34 sn3218:54; do
		write_ring "$each" 'health-interval = 50ms'
		for words in map 'identify hold=1h'; do
			# shellcheck disable=SC2086 # a list of words
			in_background "$BUILD/ledctl" $words <answers >log 2>&1
			eventually lit_pins_are 1 "$address" 1
			fake inject 1 "$address" power-loss
			eventually lit_pins_are 1 "$address" 1
			kill -TERM "$PID"
			reap "$PID"
			lit_pins_are 1 "$address" ''
		done
	done
	exec {user}>&-
}
