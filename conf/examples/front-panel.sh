#!/bin/sh
# What a server's monitoring hooks call, for the panel of front-panel.ini.
set -eu

case ${1:-}:$# in
disk-present:2) ledctl set "$2" 40% ;;
disk-removed:2) ledctl off "$2" ;;
disk-failed:2) ledctl play disk-failed target="$2" layer="$2" ;;
disk-replaced:2) ledctl stop "$2" ;;
load:2) ledctl play load value="$2" ;;
overheated:1 | locate:1 | lamp-test:1) ledctl play "$1" ;;
cooled:1) ledctl stop overheated ;;
found:1) ledctl stop locate ;;
*)
	cat >&2 <<-END
		usage: $0 disk-present|disk-removed|disk-failed|disk-replaced DISK
		       $0 load PERCENT
		       $0 overheated|cooled|locate|found|lamp-test
	END
	exit 2
	;;
esac
