#!/usr/bin/env bats
# The whole examples of conf/examples, as they are shipped.

load helpers
load scenes
load monitor
load input

EXAMPLES=$ROOT/conf/examples

# ring_shows gb: which colours are lit on the first pixel.
ring_shows() {
	local lit

	lit=$(fake pins 1 34 | awk '$1 <= 3 && $2 > 0 { printf "%s", substr("rgb", $1, 1) }')
	[ "$lit" = "$1" ] || { echo "the ring shows '$lit', not '$1'"; return 1; }
}

state_is() {
	[ "$(ledctl --json status | jq -r '.layers[] | select(.name == "state").scene')" = "$1" ]
}

@test "a program and a mute button share a voice assistant's ring" {
	fake plug 1 aw21036 34 4000
	cp "$EXAMPLES/voice-assistant.ini" ledd.ini
	start_ledd
	eventually ring_shows rgb
	plug_input event0 mute-event KEY_MICMUTE
	start_input
	mkfifo assistant
	PATH=$BUILD:$PATH "$EXAMPLES/voice-assistant.sh" <assistant 3>&- &
	STARTED+=("$!")
	assistant=$!
	exec 7>assistant

	echo wake-word >&7
	eventually state_is listening
	eventually ring_shows gb
	click event0 KEY_MICMUTE
	eventually ring_shows r

	# The assistant goes on beneath the mute light.
	start_recording 1
	printf '%s\n' heard timer-rings answering >&7
	eventually state_is speaking
	layers_are 'mute timer state startup'
	pin_is 1 34 2 peak '== 0'

	echo volume 25 >&7
	eventually lit_pins_are 1 34 '1 2 3 4 5 6 7 8 9'
	eventually ring_shows r
	echo timer-stopped >&7
	click event0 KEY_MICMUTE
	eventually ring_shows gb
	total_is average '<= 300' 1:34

	exec 7>&-
	reap "$assistant"
	[ "$status" = 0 ]
	layers_are startup
	eventually ring_shows rgb
}

@test "the front panel shows a dropped disk's bay, the hottest disk and a slow link" {
	fake plug 1 aw9120 2c
	sed 's/above 95/above 100/; s/^when = .*/&\nfor = 0/' "$EXAMPLES/front-panel.ini" >ledd.ini
	bay=0
	for disk in sdd sdc sdb sda; do
		plug_disk "$disk" "pci-0000:00:17.0-ata-$((++bay))"
		put "sys/block/md0/md/dev-$disk/state" in_sync
		put "sys/class/hwmon/hwmon$bay/name" drivetemp
		put "sys/class/hwmon/hwmon$bay/temp1_input" $((bay == 3 ? 50000 : 35000))
	done
	put sys/class/net/eth0/statistics/rx_packets 0
	put sys/class/net/eth0/statistics/tx_packets 0
	put sys/class/net/eth0/carrier 1
	put sys/class/net/eth0/speed 1000
	start_ledd
	start_monitor
	eventually lit_pins_are 1 2c '1 4 5 6 7 8 14 15'

	start_recording 1
	put sys/block/md0/md/dev-sdc/state faulty
	put sys/class/net/eth0/speed 100
	eventually pin_is 1 2c 6 trough '== 0'
	eventually pin_is 1 2c 4 trough '== 0'
	eventually pin_is 1 2c 17 average '> 6'
	# Traffic adds the green LED, and the red one stays lit beneath it.
	start_recording 1
	put sys/class/net/eth0/statistics/rx_packets 9
	eventually pin_is 1 2c 4 peak '> 6'
	eventually pin_is 1 2c 4 average '== 0'
	pin_is 1 2c 17 trough '> 6'
	for pin in 5 7 8; do
		pin_is 1 2c "$pin" trough '> 6'
	done
}

@test "a server's front panel follows the machine with no script" {
	fake plug 1 aw9120 2c
	# How full the real disk is must not matter.
	sed 's/above 95/above 100/' "$EXAMPLES/front-panel.ini" >ledd.ini
	plug_disk sda pci-0000:00:17.0-ata-2
	plug_disk sdb pci-0000:00:17.0-ata-3
	put sys/class/net/eth0/statistics/rx_packets 0
	put sys/class/net/eth0/statistics/tx_packets 0
	put sys/class/net/eth0/carrier 1
	put proc/stat 'cpu  100 0 0 100 0 0 0 0'
	plug_input event0 locate-event KEY_PROG1
	start_ledd
	start_monitor
	start_input
	eventually lit_pins_are 1 2c '1 4 6 7'
	put proc/stat 'cpu  140 0 0 160 0 0 0 0'
	eventually lit_pins_are 1 2c '1 4 6 7 12 13'

	start_recording 1
	put sys/block/md0/md/degraded 1
	put sys/class/thermal/thermal_zone0/temp 85000
	click event0 KEY_PROG1
	eventually pin_is 1 2c 8 peak '> 6'
	eventually pin_is 1 2c 9 peak '> 6'
	eventually pin_is 1 2c 2 average '> 6'
	eventually pin_is 1 2c 3 peak '> 6'
	put sys/block/md0/md/degraded 0
	put sys/class/thermal/thermal_zone0/temp 50000
	click event0 KEY_PROG1
	eventually lit_pins_are 1 2c '1 4 6 7 12 13'

	ledctl play lamp-test
	pin_is 1 2c 5 peak '> 6'
	stop_ledd
	lit_pins_are 1 2c 1
	pin_is 1 2c 1 average '< 1'
}
