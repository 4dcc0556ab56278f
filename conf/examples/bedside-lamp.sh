#!/bin/sh
# Works the lamp of bedside-lamp.ini. Have the button's handler call it with "press" or
# "long-press", and cron with the others:
#   0 22 * * *  bedside-lamp.sh night
#   50 6 * * *  bedside-lamp.sh wake-up
set -eu

case ${1:-} in
press) ledctl toggle lamp fade=400ms ;;
long-press) ledctl next reading evening ember target=lamp fade=400ms ;;
night) ledctl brightness lamp 20% fade=2s ;;
wake-up)
	ledctl next wake-up target=lamp fade=2s
	ledctl brightness lamp 100% fade=2s
	;;
*)
	echo "usage: $0 press|long-press|night|wake-up" >&2
	exit 2
	;;
esac
