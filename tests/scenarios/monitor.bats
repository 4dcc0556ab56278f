#!/usr/bin/env bats
# ledd-monitor beside ledd, on a made-up machine. The lights a, b and c are pins 1 to 3, and `bar`
# is pins 5 to 8.
# shellcheck disable=SC2030,SC2031 # MONITOR is for the teardown of the test that sets it

load helpers
load scenes
load monitor

# The input is the file's monitors.
write_panel() {
	fake plug 1 aw21036 34
	{
		printf '[ledd]\nhealth-interval = 1h\n[device top]\nchip = aw21036\nbus = 1\n'
		printf '[light %s]\nchannels = top:%s\norder = mono\n' a 1 b 2 c 3 bar 5-8
		cat
	} >ledd.ini
}

start_panel() {
	write_panel
	start_ledd
	start_monitor
}

monitor() {
	printf '[monitor %s]\nsource = %s\ntarget = %s\ninterval = 20ms\n' "$1" "$2" "$3"
	printf '%s\n' "${@:4}"
}

lit() {
	eventually lit_pins_are 1 34 "$1"
}

# Raises a disk's count of reads, and succeeds once pin 1 has been dark.
works_and_dips() {
	put "sys/class/block/$1/stat" "$((++READS)) 0 0 0 0"
	pin_is 1 34 1 trough '== 0'
}

@test "a disk's light follows its link, flickers while it works, and tells once that it is gone" {
	plug_disk sda bay
	start_panel < <(monitor bay 'disk /dev/disk/by-path/bay' a)
	lit 1
	start_recording 1
	eventually works_and_dips sda
	eventually status_is '.layers[0].effect == "solid"'
	lit 1

	rm -r machine/sys/class/block/sda machine/dev/disk/by-path/bay
	lit ''
	layers_are ''
	plug_disk sdc bay
	lit 1
	[ "$(grep -c 'monitor bay' monitor.log)" = 1 ]
	grep 'monitor bay: there is no disk /dev/disk/by-path/bay' monitor.log
}

@test "a number and a condition follow files that are replaced, beside a FIFO" {
	mkfifo pipe
	put level 'level: 50 %'
	put sys/class/thermal/thermal_zone0/temp 80000
	start_panel < <(
		monitor pipe "file $WORK/pipe" b
		monitor level "file $WORK/machine/level" bar
		monitor hot temperature a 'when = above 75' 'for = 50ms'
	)
	lit '1 5 6'
	status_is '[.layers[] | [.name, .priority]] == [["hot", 60], ["level", 40]]'
	put level 75
	put sys/class/thermal/thermal_zone0/temp 70000
	lit '5 6 7'
	put level unknown
	lit ''
	[ "$(grep -c 'is not a plain file' monitor.log)" = 1 ]
}

@test "an idle machine leaves the bus silent, and a small change too" {
	plug_disk sda bay
	put level 50
	start_panel < <(
		monitor disk 'disk sda' a
		monitor level "file $WORK/machine/level" bar
		monitor clock "file $WORK/machine/flag" c 'when = yes' 'for = 500ms' 'color = 0'
	)
	lit '1 5 6'
	start_recording 1
	put level 50.2
	# Its dark layer tells that half a second of readings has passed.
	put flag ''
	eventually status_is '.layers[0].name == "clock"'
	bus_is_silent 1
}

@test "its layers return after stop all, off and a restart of ledd, and go when it is killed" {
	plug_disk sda bay
	put flag ''
	start_panel < <(
		monitor disk 'disk sda' a
		monitor flag "file $WORK/machine/flag" b 'when = yes' 'for = 0' 'scene = success' 'fade = 0'
	)
	lit '1 2'
	[ "$(ask 'stop all')" = ok ]
	lit '1 2'
	[ "$(ask off)" = ok ]
	lit 2
	[ "$(ask on)" = ok ]
	lit '1 2'
	stop_ledd
	start_ledd
	lit '1 2'
	kill -KILL "$MONITOR"
	reap "$MONITOR"
	MONITOR=
	lit ''
	layers_are ''
}

@test "at priority 50, no restart lights what is off, but a condition that turns to yes does" {
	put flag ''
	start_panel < <(monitor flag "file $WORK/machine/flag" a 'when = yes' 'for = 0' 'scene = solid' 'priority = 50')
	lit 1
	[ "$(ask 'off a')" = ok ]
	stop_monitor
	stop_ledd
	start_ledd
	start_monitor
	eventually status_is '[.layers[] | [.name, .visible]] == [["flag", false]]'
	lit ''
	rm machine/flag
	eventually status_is '.layers == []'
	put flag ''
	lit 1
	stop_ledd
	start_ledd
	eventually status_is '[.layers[].visible] == [true]'
}

@test "a layer with a duration returns after stop all, unless its time is over" {
	flag_monitor() {
		monitor "$1" "file $WORK/machine/flag" "$2" 'when = yes' 'for = 0' "${@:3}"
	}
	put flag ''
	start_panel < <(
		flag_monitor long a 'duration = 1h'
		flag_monitor settles b 'duration = 20ms' 'then = solid'
		flag_monitor brief c 'duration = 500ms'
	)
	eventually pin_is 1 34 3 peak '> 0 && average == 0'
	lit '1 2'
	start_recording 1
	[ "$(ask 'stop all')" = ok ]
	lit '1 2'
	pin_is 1 34 3 peak '== 0'
}

@test "off LIGHT holds until on, whatever the value does" {
	put level 25
	start_panel < <(
		monitor level "file $WORK/machine/level" bar
		monitor twin "file $WORK/machine/level" a 'when = above 50' 'for = 200ms'
	)
	lit 5
	ledctl off bar
	start_recording 1
	put level 100
	lit 1
	pin_is 1 34 5 peak '== 0'
	ledctl on bar
	lit '1 5 6 7 8'
}

@test "it waits for ledd, and a reload adds and removes monitors without a blink of the others" {
	plug_disk sda bay
	write_panel </dev/null
	start_monitor
	eventually grep -q 'trying again' monitor.log
	start_ledd
	mkdir scenes.d
	monitor stays 'disk sda' a >scenes.d/stays.ini
	monitor goes 'disk sda' b >scenes.d/goes.ini
	ledctl reload
	lit '1 2'
	start_recording 1
	monitor comes 'disk sda' c >scenes.d/goes.ini
	ledctl reload
	lit '1 3'
	never_dipped 1 34 1
	echo 'color = 10' >>scenes.d/stays.ini
	ledctl reload
	eventually pin_is 1 34 1 average '< 1 && average > 0'

	echo 'wen = yes' >>scenes.d/stays.ini
	kill -HUP "$MONITOR"
	eventually grep -q 'stay as they are' monitor.log
	lit_pins_are 1 34 '1 3'
}

@test "it asks for the watchdog, and feeds it, only while it has monitors" {
	fed_since_asked() {
		grep -E 'WATCHDOG_USEC=100000(.*WATCHDOG=1){3}' told
	}
	write_panel </dev/null
	start_ledd
	in_background socat -u UNIX-RECV:notify CREATE:told
	eventually test -S notify
	NOTIFY_SOCKET=$WORK/notify WATCHDOG_USEC=100000 start_monitor
	eventually grep -q READY=1 told
	grep -q WATCHDOG_USEC=0 told
	run -1 grep WATCHDOG=1 told
	monitor disk 'disk sda' a >>ledd.ini
	ledctl reload
	eventually fed_since_asked
}

@test "as many monitors as are allowed all show" {
	put flag ''
	start_panel < <(for number in {1..128}; do
		printf '[monitor m%s]\nsource = file %s\nwhen = yes\nfor = 0\n' "$number" "$WORK/machine/flag"
	done)
	eventually status_is '.layers | length == 128'
}

@test "--once tells what each reads and would show, without ledd" {
	plug_disk sda bay
	put proc/meminfo $'MemTotal: 1000 kB\nMemAvailable: 600 kB'
	put sys/class/thermal/thermal_zone0/temp 80000
	put sys/class/thermal/thermal_zone0/type cpu-thermal
	put sys/class/net/eth0/carrier 1
	put job '{"id": 4711, "done": 42}'
	write_panel < <(
		monitor disk 'disk sda' a
		monitor ram memory bar 'effect = meter'
		monitor hot temperature b 'when = above 75' 'scene = alert'
		monitor wan 'net eth1' c
		monitor job "file $WORK/machine/job" bar 'field = done'
	)
	run -0 "$BUILD/ledd-monitor" --config ledd.ini --root machine --once
	diff - <(echo "$output") <<-END
		disk: disk sda reads idle; shows solid on a, priority 40
		ram: memory reads 40.0%; shows meter at 40% on bar, priority 40
		hot: temperature (cpu-thermal) reads 80.0C; shows alert on b, priority 80
		wan: net eth1 reads nothing (there is no interface eth1; this machine has eth0); shows nothing
		job: file $WORK/machine/job reads 42; shows progress at 42% on bar, priority 40
	END
	bus_is_silent 1
}

@test "bad options and faulty files end it with status 2" {
	write_panel < <(monitor load cpuu bar)
	run -2 "$BUILD/ledd-monitor" --config ledd.ini
	output_has "ledd.ini:19: "
	output_has "did you mean 'cpu'?"
	run -2 "$BUILD/ledd-monitor" --root nowhere
	output_has 'there is no folder nowhere'
	run -2 "$BUILD/ledd-monitor" ledd.ini
	output_has 'goes after --config'
}

@test "check warns of a source that this machine lacks, and passes" {
	write_panel < <(monitor wan 'net no-such-link' a)
	run -0 ledctl check
	output_has 'ledd.ini:19: warning: there is no interface no-such-link; this machine has '
}

@test "ledd-monitor(8) has every option, and ledd.ini(5) every source and key" {
	for option in $("$BUILD/ledd-monitor" --help | grep -oE -- '--[a-z]+'); do
		grep -qF -- "*$option*" "$ROOT/man/ledd-monitor.8.scd"
	done
	mapfile -t names < <(grep -ohP '\{"\K[a-z-]+(?=", ("[^"]*", GIVES|parse_|\.interval))' "$ROOT"/src/{machine/source,config/monitors}.c)
	[ "${#names[@]}" -ge 18 ]
	for name in "${names[@]}"; do
		sed -n '/^# \[monitor/,/^# TARGETS/p' "$ROOT/man/ledd.ini.5.scd" | grep -qF "*$name*"
	done
}
