#!/usr/bin/env bats
# What ledd keeps over a reboot with `remember`.

load helpers

setup() {
	common_setup
	export STATE_DIRECTORY=$WORK/state
	write_ring aw21036:34 'remember = yes' 'startup = glow' '[scene glow]' 'target = ring' 'color = blue'
}

kill_ledd() {
	kill -KILL "$LEDD"
	reap "$LEDD"
	LEDD=
}

boot() {
	rm -rf run/*
	fake inject 1 34 power-loss
	start_recording 1
	start_ledd "$@"
}

is_remembered() {
	grep -q "$1" state/ledd-*.remembered
}

syncs_are() {
	[ "$(xargs <disk/syncs)" = "$1" ]
}

warnings_are() {
	[ "$(grep -c 'remember: .*\(cannot\|damaged\)' ledd.log)" = "$1" ]
}

@test "after a power cut the first picture is the remembered one" {
	start_ledd
	ledctl set ring red
	ledctl set ring:1 lime priority=60
	ledctl brightness ring 50
	eventually is_remembered '"dimmer":32768'
	kill_ledd
	boot
	lit_pins_are 1 34 '1 4'
	pin_is 1 34 3 peak '== 0'
	[ "$(ledctl brightness ring)" = 50% ]
}

@test "the exit saves the last change, and not what on-exit shows" {
	sed -i 's/^remember.*/&\non-exit = glow/' ledd.ini
	start_ledd
	ledctl set ring red
	ledctl off ring
	stop_ledd
	lit_pins_are 1 34 '3 6'
	boot
	pin_is 1 34 each peak '== 0'
	ledctl on ring
	lit_pins_are 1 34 '1 4'
}

@test "the runtime folder's layers win, and the file catches up" {
	start_ledd
	ledctl set ring red
	stop_ledd
	cp -R state old
	start_ledd
	ledctl set ring lime
	kill_ledd
	cp old/* state/
	start_ledd
	lit_pins_are 1 34 '2 5'
	eventually is_remembered lime
	stop_ledd
	echo damaged | tee run/ledd-*.layers
	start_ledd
	lit_pins_are 1 34 '2 5'
}

@test "a damaged file gets one warning and the start-up scene" {
	start_ledd
	ledctl set ring red
	stop_ledd
	truncate -s 100 state/*
	boot
	lit_pins_are 1 34 '3 6'
	ledctl set ring lime
	stop_ledd
	warnings_are 1
	ls state/*.damaged
	is_remembered lime
}

@test "a folder that cannot be written gets one warning and a working light" {
	: >state
	start_ledd
	ledctl set ring red
	lit_pins_are 1 34 '1 4'
	stop_ledd
	warnings_are 1
	grep 'Not a directory' ledd.log
}

@test "a slow disk delays no picture or answer, and the file is replaced only once it is synced" {
	mkdir disk state
	: >disk/busy
	FAKE_DISK=$WORK/disk start_ledd
	ledctl set ring red
	eventually grep file disk/syncs
	ledctl set ring lime fade=100ms
	eventually lit_pins_are 1 34 '2 5'
	run ! ls state/*.remembered
	rm disk/busy
	stop_ledd
	is_remembered lime
	syncs_are 'file folder file folder'
}

@test "a reload switches it off, which deletes the file, and on" {
	start_ledd
	ledctl set ring red
	stop_ledd
	start_ledd
	sed -i 's/remember = yes/remember = no/' ledd.ini
	ledctl reload
	ledctl set ring lime
	stop_ledd
	[ -z "$(ls state)" ]
	start_ledd
	sed -i 's/remember = no/remember = yes/' ledd.ini
	ledctl reload
	eventually is_remembered lime
}

@test "a new folder and a deletion are synced, and a slow disk delays no picture meanwhile" {
	mkdir disk
	FAKE_DISK=$WORK/disk start_ledd
	ledctl set ring red
	eventually is_remembered red
	eventually syncs_are 'folder file folder'
	: >disk/busy
	sed -i 's/remember = yes/remember = no/' ledd.ini
	ledctl reload
	eventually syncs_are 'folder file folder folder'
	ledctl set ring lime fade=100ms
	eventually lit_pins_are 1 34 '2 5'
	rm disk/busy
	stop_ledd
	[ -z "$(ls state)" ]
}

@test "a start without it deletes the file, so that no old picture returns some day" {
	start_ledd
	ledctl set ring red
	stop_ledd
	sed -i 's/remember = yes/remember = no/' ledd.ini
	boot
	stop_ledd
	sed -i 's/remember = no/remember = yes/' ledd.ini
	boot
	lit_pins_are 1 34 '3 6'
}

@test "a stop before ledd is ready keeps what the last one had not yet written" {
	start_ledd
	ledctl set ring red
	kill_ledd
	rm -rf state
	fake speed 1 3000
	in_background "$BUILD/ledd" --config "$WORK/ledd.ini" --socket "$LEDCTL_SOCKET" 2>ledd.log
	LEDD=$PID
	eventually status_is .ledd
	kill -TERM "$LEDD"
	fake speed 1 0
	reap "$LEDD"
	run ! grep ready ledd.log
	boot
	lit_pins_are 1 34 '1 4'
}

@test "scenes that follow each other do not write to the disk" {
	printf '%s\n' '[scene a]' 'effect = blink' 'period = 100ms' 'repeat = 1' 'then = b' \
		'[scene b]' 'effect = breathe' 'period = 100ms' 'repeat = 1' 'then = a' >>ledd.ini
	sed -i 's/^startup.*/startup = a/' ledd.ini
	start_ledd
	# Two seconds, in which a request's change would have been written.
	ledctl watch duration=2s >/dev/null
	[ ! -e state ]
}

@test "simulated chips have a file of their own" {
	start_ledd --sim
	ledctl set ring red
	stop_ledd
	boot
	lit_pins_are 1 34 '3 6'
	stop_ledd
	boot --sim
	status_is '.lights[0].color == "ff0000"'
}

@test "a simulation without a state folder says once that it remembers nothing" {
	unset STATE_DIRECTORY
	start_ledd --sim
	ledctl set ring red
	ledctl reload
	stop_ledd
	[ "$(grep -c 'remember: .*STATE_DIRECTORY' ledd.log)" = 1 ]
}

@test "remember takes yes or no" {
	sed -i 's/remember = yes/remember = always/' ledd.ini
	run -2 ledctl check
	output_has "remember: 'always' is not yes or no"
}
