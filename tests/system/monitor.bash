# shellcheck shell=bash
# The checks of ledd-monitor. Monitor N has channel N of the AW21036 at 0x35.

MONITORS=/etc/ledd/scenes.d/monitors.ini

monitor_property() {
	systemctl show --value -p "$1" ledd-monitor.service
}

# shows N PERCENT [TOLERANCE]
shows() {
	local off=$(($(busybox i2cget -y 0 0x35 "$1") * 100 / 255 - $2))

	((${off#-} <= ${3:-0}))
}

# Prints a monitor with a light of its own: add_monitor N SOURCE [LINE...]
add_monitor() {
	printf '%s\n' "[light l$1]" "channels = panel:$1" 'order = mono' \
		"[monitor m$1]" "source = $2" "target = l$1" "${@:3}"
}

the_monitor_sleeps_until_a_reload_gives_it_work() {
	local links=(/dev/disk/by-path/*) status

	eventually systemctl is-active ledd-monitor.service
	[[ $(monitor_property WatchdogUSec) =~ ^(0|infinity)$ ]]
	mount -t tmpfs -o size=4M none /home
	{
		printf '%s\n' '[device panel]' 'chip = aw21036' 'bus = 0' 'address = 0x35' 'gamma = 1'
		add_monitor 1 cpu
		add_monitor 2 memory
		add_monitor 3 "disk ${links[0]}" 'rest = off'
		add_monitor 4 'space /home'
		add_monitor 5 'net dummy0'
		add_monitor 6 'service probe' 'for = 0'
		add_monitor 7 'file /tmp/level'
	} >"$MONITORS"
	echo '60 %' >/tmp/level
	systemctl reload ledd.service
	# Hides any startup scene.
	ledctl set panel 0 priority=0
	eventually shows 7 60 1
	[ "$(monitor_property WatchdogUSec)" = 30s ]
	status=/proc/$(monitor_property MainPID)/status
	grep -P "^Uid:\t$(id -u ledd-monitor)\t" "$status"
	grep -P '^CapBnd:\t0+$' "$status"
	grep -P '^Seccomp:\t2$' "$status"
}

shows_memory() {
	local total available

	{ read -r _ total _ && read -r _ && read -r _ available _; } </proc/meminfo
	shows 2 $((100 - 100 * available / total)) 2
}

reads_and_flashes() {
	dd if=/dev/vda of=/dev/null iflag=direct bs=512 count=200 status=none &
	shows 3 100
}

the_hardened_monitor_reads_cpu_memory_disk_and_space() {
	timeout 60 sh -c 'while :; do :; done' &
	eventually shows 1 100
	kill $!
	eventually shows 1 0 60

	eventually shows_memory
	head -c 60M /dev/zero >/dev/shm/ballast
	eventually shows_memory
	rm /dev/shm/ballast

	eventually reads_and_flashes
	wait
	eventually shows 3 0

	head -c 3M /dev/zero >/home/ballast
	eventually shows 4 75 1
	umount /home
}

the_hardened_monitor_sees_a_link_and_a_unit_come_and_go() {
	shows 5 0
	shows 6 0
	modprobe dummy numdummies=1
	busybox ip link set dummy0 up
	systemd-run --unit probe sleep 600
	eventually shows 5 100
	eventually shows 6 100
	busybox ip link set dummy0 down
	systemctl stop probe.service
	eventually shows 5 0
	eventually shows 6 0

	rmmod dummy
	modprobe dummy numdummies=1
	busybox ip link set dummy0 up
	eventually shows 5 100
	rmmod dummy
}

the_monitor_starts_and_stops_with_ledd() {
	systemctl reset-failed
	echo 20 >/tmp/level
	kill -KILL "$(monitor_property MainPID | grep -vx 0)"
	eventually shows 7 20 1
	kill -KILL "$(main_pid)"
	echo 80 >/tmp/level
	eventually shows 7 80 1

	systemctl stop ledd.service
	[ "$(monitor_property ActiveState) $(property ActiveState)" = 'inactive inactive' ]
	systemctl start ledd.service
	eventually shows 7 80 1
	ledctl stop all
}

has_layer() {
	ledctl status | grep -F -- "$1"
}

any_failed_unit_gets_a_layer_of_its_own() {
	local units=/etc/systemd/system

	cp /usr/share/chipctl/examples/led-failed@.service "$units/"
	install -D -m 644 /usr/share/chipctl/examples/led-failed.conf "$units/service.d/led-failed.conf"
	printf '%s\n' '[Service]' 'ExecStart=/bin/false' | tee "$units/backup.service" >"$units/job@.service"
	systemctl daemon-reload
	systemctl start backup.service job@1.service
	eventually has_layer failed-backup
	eventually has_layer failed-job-1
	# Or its own failure would start it again without end.
	[ -z "$(systemctl show --value -p OnFailure led-failed@backup.service)" ]
	ledctl stop failed-backup
	ledctl stop failed-job-1
	rm -r "$units/service.d" "$MONITORS"
	systemctl daemon-reload
	systemctl reload ledd.service
}

# These run on each version of systemd, since each hides other things from a hardened unit.
check_readings() {
	echo "# on $(systemctl --version | head -n 1)"
	check the_monitor_sleeps_until_a_reload_gives_it_work
	check the_hardened_monitor_reads_cpu_memory_disk_and_space
	check the_hardened_monitor_sees_a_link_and_a_unit_come_and_go
}
