#!/bin/sh
# Shows the CPU's load as a bar, once a second: cpu-meter.sh [TARGET [COUNT]]
# It needs ledd. Each bar lasts 3 s, so the light goes back to what it was when this ends.
set -eu

target=${1:-all}
count=${2:-}

# Prints the busy time, and all time.
cpu_times() {
	awk '$1 == "cpu" { busy = $2 + $3 + $4 + $7 + $8; printf "%.0f %.0f\n", busy, busy + $5 + $6 }' /proc/stat
}

before=$(cpu_times)
while [ "$count" != 0 ]; do
	sleep 1
	after=$(cpu_times)
	load=$(echo "$before $after" | awk '{ printf "%d", 100 * ($3 - $1) / ($4 - $2) }')
	before=$after

	color=lime
	[ "$load" -lt 60 ] || color=orange
	[ "$load" -lt 90 ] || color=red
	ledctl play progress layer=cpu target="$target" value="$load" color=$color fade=300ms duration=3s
	[ -z "$count" ] || count=$((count - 1))
done
