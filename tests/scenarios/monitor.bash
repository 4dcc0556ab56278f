# shellcheck shell=bash
# Runs ledd-monitor on a machine that is made up in the folder `machine`. Load it after helpers.

teardown() {
	local result=0

	[ -z "${MONITOR:-}" ] || stop_monitor || result=$?
	[ ! -e "$WORK/monitor.log" ] || cat "$WORK/monitor.log"
	common_teardown && return "$result"
}

# Its log is monitor.log, and its process ID $MONITOR.
start_monitor() {
	mkdir -p machine
	: >monitor.log
	in_background "$BUILD/ledd-monitor" --config "$WORK/ledd.ini" --socket "$LEDCTL_SOCKET" \
		--root "$WORK/machine" 2>monitor.log
	MONITOR=$PID
	eventually grep -q ready monitor.log
}

stop_monitor() {
	kill -TERM "$MONITOR"
	reap "$MONITOR"
	# shellcheck disable=SC2154 # set by reap
	return "$status"
}

# put PATH TEXT: replaces one of the machine's files at once.
put() {
	mkdir -p "$(dirname "machine/$1")"
	echo "$2" >machine/new
	mv machine/new "machine/$1"
}

# plug_disk NAME LINK: the link is in /dev/disk/by-path.
plug_disk() {
	put "sys/class/block/$1/stat" '0 0 0 0 0'
	mkdir -p machine/dev/disk/by-path
	ln -s "../../$1" "machine/dev/disk/by-path/$2"
}
