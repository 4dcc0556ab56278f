#!/bin/sh
# Shows a voice assistant's state on the ring of voice-assistant.ini. It reads an event a line:
#   my-assistant | ./voice-assistant.sh
set -eu

while read -r event; do
	case $event in
	wake-word) ledctl play wake ;;
	heard) ledctl play thinking ;;
	answering) ledctl play speaking ;;
	done) ledctl stop state ;;
	failed)
		ledctl play error
		ledctl stop state
		;;
	timer-rings) ledctl play timer ;;
	timer-stopped) ledctl stop timer ;;
	*) echo "$0: unknown event '$event'" >&2 ;;
	esac
done
ledctl stop state
