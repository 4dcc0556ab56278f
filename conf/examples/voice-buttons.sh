#!/bin/sh
# Shows the mute button and the volume knob on the ring of voice-assistant.ini. It reads
# "mute", "unmute" or "volume 40", one a line:
#   my-buttons | ./voice-buttons.sh
set -eu

while read -r event amount; do
	case $event in
	mute) ledctl play mute ;;
	unmute) ledctl stop mute ;;
	volume) ledctl play volume value="$amount" ;;
	*) echo "$0: unknown event '$event'" >&2 ;;
	esac
done
