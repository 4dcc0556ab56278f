#!/bin/sh
# Shows a voice assistant's state on the ring of voice-assistant.ini. It reads an event a line:
#   my-assistant | ./voice-assistant.sh
# "speaker" is followed by a direction, in whole degrees, and "volume" by a percentage.
set -eu

rest() {
	ledctl stop facing
	ledctl stop state
}

while read -r event number; do
	case $event in
	wake-word) ledctl play wake ;;
	speaker) ledctl play facing value=$(((number % 360 + 360) % 360 * 100 / 360)) ;;
	heard) ledctl play thinking ;;
	answering) ledctl play speaking ;;
	done) rest ;;
	failed)
		ledctl play error
		rest
		;;
	volume) ledctl play volume value="$number" ;;
	timer-rings) ledctl play timer ;;
	timer-stopped) ledctl stop timer ;;
	*) echo "$0: unknown event '$event'" >&2 ;;
	esac
done
rest
