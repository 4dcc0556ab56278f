#!/bin/sh
# The peer of monitor.py: panel.sh LEDCTL ROOT ROUNDS. It is as frugal as a shell can be. It reads
# with built-in commands, and starts only sleep, and ledctl when a light has to change.
set -eu
ledctl=$1 root=$2 rounds=$3
round=0 busy=0 total=0 old=

# show CHANNEL SCENE...
show() {
	eval "old=\${shown$1:-} shown$1=\"\$*\""
	[ "$old" != "$*" ] || return 0
	channel=$1
	shift
	"$ledctl" play "$@" "target=d1-34:$channel" "layer=sh$channel"
}

# activity CHANNEL COUNT
activity() {
	eval "old=\${count$1:-$2} count$1=$2"
	if [ "$old" = "$2" ]; then
		show "$1" solid
	else
		show "$1" blink period=100ms engine=host
	fi
}

while [ $round -lt "$rounds" ]; do
	for n in 1 2 3 4 5 6 7 8; do
		read -r reads _ _ _ writes _ <"$root/sys/class/block/d$n/stat"
		activity $n $((reads + writes))
	done
	for n in 1 2; do
		link=0
		read -r link <"$root/sys/class/net/n$n/carrier" || :
		read -r received <"$root/sys/class/net/n$n/statistics/rx_packets"
		read -r sent <"$root/sys/class/net/n$n/statistics/tx_packets"
		if [ "$link" = 1 ]; then
			activity $((8 + n)) $((received + sent))
		else
			show $((8 + n)) solid color=0
		fi
	done
	if [ $((round % 10)) = 0 ]; then
		read -r _ user nice system idle iowait irq soft steal _ <"$root/proc/stat"
		now=$((user + nice + system + irq + soft + steal))
		show 11 progress value=$((100 * (now - busy) / (now + idle + iowait - total)))
		busy=$now total=$((now + idle + iowait))
		read -r degrees <"$root/sys/class/thermal/thermal_zone0/temp"
		show 12 progress value=$((degrees / 1000))
	fi
	round=$((round + 1))
	sleep 0.1
done
