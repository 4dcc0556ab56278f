#!/usr/bin/env bats
# ledd brings the picture back, and says what happened.
# shellcheck disable=SC2154 # plug_in sets chip, address and device

load helpers

# The log after "ready", without the device's name.
news() {
	sed -n '/ready/,$p' ledd.log | tail -n +2 | cut -d ' ' -f 3-
}

has_transfers() {
	[ "$(fake log "$1" | wc -l)" -ge "$2" ]
}

kill_ledd() {
	kill -KILL "$LEDD"
	reap "$LEDD"
	LEDD=
}

@test "each fault has a line when it starts and one when it ends, and status counts it" {
	write_ring aw21036:34 'health-interval = 20ms'
	start_ledd
	ledctl set ring red
	fake inject 1 34 unplug
	eventually grep 'no answer' ledd.log
	start_recording 1
	eventually has_transfers 1 10
	fake inject 1 34 replug
	eventually grep 'answers again' ledd.log
	fake inject 1 34 dip
	eventually grep 'no longer reports' ledd.log
	fake inject 1 34 heat 170
	eventually grep 'too hot' ledd.log
	run -1 ledctl set ring:2 blue
	output_has 'too hot'
	ask status
	status_is '.devices[0].flags | index("over-temperature") != null'
	fake inject 1 34 heat 25
	eventually grep 'lit again' ledd.log
	lit_pins_are 1 34 '1 6'
	[ "$(news | grep -v roll-off | sed 's/^aw21036@1:0x34: //; s/[;,].*//' | paste -s -d '|')" = \
		'no answer|answers again|reports under-voltage|no longer reports under-voltage|too hot|has cooled' ]
	status_is '.devices[0].faults | .["no-answer"] == 1 and .["under-voltage"] == 1 and .["over-temperature"] == 1'
	run ledctl status
	output_has 'no-answer 1'
}

@test "while every write fails, the socket answers at once, and the light comes afterwards" {
	write_ring aw9120:2c 'health-interval = 100ms'
	start_ledd
	ledctl play rainbow
	fake fail 1 100000
	eventually status_is '.devices[0].ok == false'
	fake stall 1 3000
	run -1 timeout 1.8 "$BUILD/ledctl" set ring blue
	output_has 'no answer'
	fake stall 1 0
	fake fail 1 0
	eventually lit_pins_are 1 2c '3 6'
	eventually grep 'answers again' ledd.log
	# A retry may have met the stall, which is a fault of its own.
	[ "$(news | grep -c 'no answer')" -le 2 ]
	[ "$(news | wc -l)" -le 4 ]
}

@test "an adapter that comes back under another number is found through its link" {
	fake plug 3 aw21036 34
	ln -s /dev/i2c-3 usb
	printf '%s\n' '[device top]' 'chip = aw21036' "bus = $WORK/usb" '[ledd]' 'health-interval = 20ms' >ledd.ini
	start_ledd
	ledctl set 1 255
	lit_pins_are 3 34 1
	fake inject 3 34 unplug
	rm usb
	eventually status_is '.devices[0].faults.unavailable == 1'
	fake plug 4 aw21036 34
	ln -s /dev/i2c-4 usb
	eventually lit_pins_are 4 34 1
}

@test "after kill -9 the next ledd takes over each chip without a dark gap" {
	for each in "${CHIPS[@]}"; do
		write_ring "$each" 'startup = idle'
		start_ledd
		ledctl play mute target=ring:1 fade=none
		eventually pin_is 1 "$address" 4 duty '> 0.046 && on > 13.9'
		kill_ledd
		start_recording 1
		start_ledd
		status_is '[.layers[].name] == ["mute", "startup"]'
		pin_is 1 "$address" 1 trough '> 5'
		pin_is 1 "$address" 4 trough '> 0.5'
		stop_ledd
	done
}

@test "after kill -9, ledctl builds on the light that ledd left" {
	for each in "${CHIPS[@]}"; do
		write_ring "$each" 'health-interval = 20ms'
		start_ledd
		ledctl set top:1 on
		ledctl set top:2 on fade=100ms
		eventually grep '^levels ffff ffff ' "run/i2c-1-$address.state"
		ledctl set top:3 on
		kill_ledd
		ledctl set top:4 on
		lit_pins_are 1 "$address" '1 2 3 4'
		rm run/*.layers
	done
}

@test "a start-up scene fades from the light that other software left" {
	write_ring aw21036:34 'startup = glow' '[scene glow]' 'color = red' 'fade = 200ms'
	ledctl set ring white
	rm run/*.state
	start_recording 1
	start_ledd
	eventually lit_pins_are 1 34 '1 4'
	pin_is 1 34 1 trough '> 14'
}

@test "after a clean restart the layers return, but not frames or deleted scenes" {
	write_ring aw21036:34 '[scene bell]' 'target = top:7'
	start_ledd
	ledctl set ring:1 red
	ledctl play bell
	ledctl set top:8 on duration=1h
	ledctl stream top:9 timeout=1h <<<ff
	ledctl brightness 50
	stop_ledd
	lit_pins_are 1 34 ''
	write_ring aw21036:34
	start_ledd
	lit_pins_are 1 34 '1 8'
	[ "$(ledctl brightness)" = 50% ]
	grep "does not return; bell" ledd.log
}

@test "damaged saved layers are set aside with a warning" {
	write_ring aw21036:34 'startup = solid'
	start_ledd
	ledctl set ring red
	kill_ledd
	truncate -s 40 run/*.layers
	start_ledd
	grep 'damaged' ledd.log
	[ "$(stat -c %s run/*.layers.damaged)" = 40 ]
	lit_pins_are 1 34 '1 2 3 4 5 6'
}

@test "a second ledd that is refused leaves the first one's saved layers" {
	write_ring aw21036:34
	start_ledd
	ledctl set ring red
	saved=$(cat run/*.layers)
	run -1 "${ON_FAKE[@]}" "$BUILD/ledd" --config ledd.ini --socket other.sock
	[ "$(cat run/*.layers)" = "$saved" ]
	json_is '.lit' "$saved"
}

@test "the watchdog is fed only while the loop is alive" {
	write_ring aw21036:34
	in_background socat -u UNIX-RECV:notify CREATE:heard
	eventually test -S notify
	NOTIFY_SOCKET=$WORK/notify WATCHDOG_USEC=100000 \
		in_background "$BUILD/ledd" --config ledd.ini --socket "$LEDCTL_SOCKET" 2>ledd.log
	LEDD=$PID
	eventually grep 'READY=1.*WATCHDOG=1' heard
	# A configuration that is a pipe stops the loop until its writer has finished.
	mv ledd.ini text
	mkfifo ledd.ini
	exec {writer}<>ledd.ini
	kill -HUP "$LEDD"
	eventually grep RELOADING=1 heard
	run -124 timeout 0.5 "$BUILD/ledctl" status
	run ! grep 'RELOADING=1.*WATCHDOG=1' heard
	cat text >&"$writer"
	exec {writer}>&-
	eventually grep 'RELOADING=1.*WATCHDOG=1' heard
}
