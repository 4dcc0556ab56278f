# shellcheck shell=bash
# The checks of ledd-monitor. Monitor N has channel N of the AW21036 at 0x35.

MONITORS=/etc/ledd/scenes.d/monitors.ini

monitor_property() {
	systemctl show --value -p "$1" ledd-monitor.service
}

# shows N PERCENT [TOLERANCE]
shows() {
	local off=$(($(busybox i2cget -y 0 0x35 "$(printf %#x "$1")") * 100 / 255 - $2))

	((${off#-} <= ${3:-0}))
}

# Prints a monitor with a light of its own: add_monitor N SOURCE [LINE...]
add_monitor() {
	printf '%s\n' "[light l$1]" "channels = panel:$1" 'order = mono' \
		"[monitor m$1]" "source = $2" "target = l$1" "${@:3}"
}

the_monitor_sleeps_until_a_reload_gives_it_work() {
	local links=(/dev/disk/by-path/*) yes=('when = yes' 'for = 0') status

	eventually systemctl is-active ledd-monitor.service
	[[ $(monitor_property WatchdogUSec) =~ ^(0|infinity)$ ]]
	mount -t tmpfs -o size=4M none /home
	echo 'none /mnt tmpfs size=4M,noauto' >>/etc/fstab
	{
		printf '%s\n' '[device panel]' 'chip = aw21036' 'bus = 0' 'address = 0x35' 'gamma = 1'
		add_monitor 1 cpu
		add_monitor 2 memory
		add_monitor 3 "disk ${links[0]}" 'rest = off'
		add_monitor 4 'space /home'
		add_monitor 5 'net dummy0'
		add_monitor 6 'service probe' 'for = 0'
		add_monitor 7 'file /tmp/level'
		add_monitor 8 'space /home' "${yes[@]}"
		add_monitor 9 'space /srv' "${yes[@]}"
		add_monitor 10 'space /mnt'
		add_monitor 11 'service nickname' "${yes[@]}"
		add_monitor 12 'service remains' "${yes[@]}"
		add_monitor 13 'service tune' "${yes[@]}"
		add_monitor 14 'service home.mount' 'when = no' 'for = 0'
		add_monitor 15 'speed veth0' 'max = 20000'
		add_monitor 16 'raid loop0' "${yes[@]}"
		add_monitor 17 'raid /dev/loop1' "${yes[@]}"
		add_monitor 18 'disk vg-root' "${yes[@]}"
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
}

the_hardened_monitor_tells_a_mount_from_its_own_sandbox() {
	shows 8 100
	shows 9 0
	shows 10 0
	umount /home
	mount --bind /opt /srv
	mount /mnt
	head -c 1M /dev/zero >/mnt/ballast
	eventually shows 8 0
	eventually shows 9 100
	eventually shows 10 25 1
	umount /srv /mnt
	eventually shows 9 0
	eventually shows 10 0
}

the_hardened_monitor_follows_an_alias_a_oneshot_and_a_users_unit() {
	local units=/run/systemd/system

	printf '%s\n' '[Service]' 'ExecStart=sleep 600' | tee "$units/real.service" >/etc/systemd/user/tune.service
	# Its process outlasts it, as those of cron do.
	echo KillMode=none >>"$units/real.service"
	ln -s real.service "$units/nickname.service"
	printf '%s\n' '[Service]' 'Type=oneshot' 'RemainAfterExit=yes' 'ExecStart=true' >"$units/remains.service"
	# The stock unit needs logind, and so D-Bus.
	printf '%s\n' '[Service]' 'ExecStart=/lib/systemd/systemd --user --unit=tune.service' 'Delegate=yes' \
		'Slice=user-%i.slice' 'RuntimeDirectory=own' 'Environment=XDG_RUNTIME_DIR=/run/own' 'User=%i' \
		>"$units/user@.service"
	systemctl daemon-reload
	shows 11 0
	shows 12 0
	systemctl start real.service remains.service user@0.service
	for monitor in 11 12 13; do
		eventually shows "$monitor" 100
	done
	ledctl check >/tmp/checked 2>&1
	grep -x 'monitor m11: reads real.service' /tmp/checked
	grep 'only D-Bus tells the state of a mount unit' /tmp/checked
	shows 14 0
	systemctl stop real.service remains.service user@0.service
	for monitor in 11 12 13; do
		eventually shows "$monitor" 0
	done
}

the_hardened_monitor_sees_a_volume_and_a_disk_that_drops_out_of_its_array() {
	modprobe -a loop raid1 dm-mod
	for number in 0 1; do
		truncate -s 4M "/tmp/disk$number"
		losetup "/dev/loop$number" "/tmp/disk$number"
	done
	mdadm --create /dev/md0 --run --assume-clean --level 1 --raid-devices 2 /dev/loop0 /dev/loop1
	dmsetup create vg-root --table '0 8 error'
	for monitor in 16 17 18; do
		eventually shows "$monitor" 100
	done
	mdadm /dev/md0 --fail /dev/loop1
	eventually shows 17 0
	shows 16 100
	dmsetup remove --retry vg-root
	eventually shows 18 0
}

the_hardened_monitor_follows_a_clock_that_is_set_and_a_new_time_zone() {
	date -s '12:00 tomorrow'
	add_monitor 21 'clock 22:00-07:00' 'on-yes = set panel:22 on' 'on-no = set panel:22 off' >>"$MONITORS"
	ledctl reload
	eventually grep -qs 'settime flags: 03' "/proc/$(monitor_property MainPID)/fdinfo"/*
	shows 21 0
	date -s 23:00
	eventually shows 22 100
	date -s '06:59:58 tomorrow'
	eventually shows 22 0
	# A zone without rules, four hours behind, in the form of tzfile(5).
	printf 'TZif%b\1\0\0\0\4\377\377\307\300\0\0AST\0' "$(printf '\\0%.0s' {1..35})" >/etc/zone
	mv /etc/zone /etc/localtime
	eventually shows 21 100
	rm /etc/localtime
}

# The kernel goes as far as freezing all processes, and wakes by itself.
the_lights_are_as_on_exit_while_the_machine_sleeps() {
	local hook=/lib/systemd/system-sleep/look

	printf '%s\n' '#!/bin/sh' 'busybox i2cget -y 0 0x35 7 >>/tmp/asleep' \
		'busybox i2cget -y 0 0x35 0x14 >>/tmp/asleep' | install -D /dev/stdin "$hook"
	echo freezer >/sys/power/pm_test
	echo 0 >/sys/module/suspend/parameters/pm_test_delay
	ledctl set panel:20 on
	shows 7 60 1
	systemctl start suspend.target
	[ "$(xargs </tmp/asleep)" = '0x00 0x00 0x00 0x00' ]
	dmesg | grep 'PM: suspend exit'
	eventually shows 20 100
	eventually shows 7 60 1
}

the_hardened_monitor_sees_a_link_and_a_unit_come_and_go() {
	shows 5 0
	shows 6 0
	modprobe dummy numdummies=1
	busybox ip link set dummy0 up
	systemd-run --unit probe sleep 600
	modprobe veth
	busybox ip link add type veth
	busybox ip link set veth0 up
	busybox ip link set veth1 up
	eventually shows 15 50 1
	busybox ip link set veth1 down
	eventually shows 15 0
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
	check the_hardened_monitor_tells_a_mount_from_its_own_sandbox
	check the_hardened_monitor_follows_an_alias_a_oneshot_and_a_users_unit
	check the_lights_are_as_on_exit_while_the_machine_sleeps
}
