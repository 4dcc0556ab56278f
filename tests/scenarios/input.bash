# shellcheck shell=bash
# Runs ledd-input on devices that are FIFOs in the folder `machine`. Load it after helpers.

declare -gA INPUT_HOLDERS

# Its log is input.log, and its process ID $INPUT.
start_input() {
	mkdir -p machine/dev
	: >input.log
	in_background "$BUILD/ledd-input" --config "$WORK/ledd.ini" --socket "$LEDCTL_SOCKET" \
		--root "$WORK/machine" 2>input.log
	INPUT=$PID
	input_has_loaded 1
}

stop_input() {
	kill -TERM "$INPUT"
	reap "$INPUT"
	# shellcheck disable=SC2154 # set by reap
	return "$status"
}

# input_has_loaded N: it reads the files when it finds ledd, and at each reload.
input_has_loaded() {
	eventually awk "/running/ { count++ } END { exit count != $1 }" input.log
}

# plug_input event0 LINK CODE...: the link is in /dev/input/by-path. A process holds the FIFO open.
plug_input() {
	mkdir -p machine/dev/input/by-path
	mkfifo "machine/$1"
	{
		"$BUILD/tests/fake-input" create "${@:3}"
		sleep infinity 3>&- &
	} 1<>"machine/$1"
	STARTED+=("$!")
	INPUT_HOLDERS[$1]=$!
	mv "machine/$1" machine/dev/input/
	ln -sf "../$1" "machine/dev/input/by-path/$2"
}

unplug_input() {
	rm "machine/dev/input/$1"
	kill "${INPUT_HOLDERS[$1]}"
	reap "${INPUT_HOLDERS[$1]}"
}

# send event0 CODE=VALUE...
send() {
	"$BUILD/tests/fake-input" send "${@:2}" 1<>"machine/dev/input/$1"
}

# click event0 KEY
click() {
	send "$1" "$2=1" "$2=0"
}

# inputs_open_are 'event0 event2'
inputs_open_are() {
	[ "$(find "/proc/$INPUT/fd" -lname '*/dev/input/*' -printf '%l\n' | sed 's|.*/||' | sort | xargs)" = "$1" ]
}
