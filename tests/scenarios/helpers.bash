# shellcheck shell=bash
# Runs the shipped programs on a fake /dev/i2c-N, with the chip models behind it.

bats_require_minimum_version 1.5.0

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
BUILD=${BUILD:-$ROOT/build}

# What a program needs in its environment to see the fake. A sanitized fake needs its runtime
# loaded first, also into programs that were built without it.
ON_FAKE=(env "LD_PRELOAD=$(ldd "$BUILD/tests/libfake-i2c.so" | awk '/libasan/ { printf "%s ", $3 }')$BUILD/tests/libfake-i2c.so")

setup() {
	common_setup
}

teardown() {
	common_teardown
}

common_setup() {
	# Short, since a socket's path has room for 107 characters.
	WORK=$(mktemp -d)
	cd "$WORK" || return
	mkdir fake run
	: >ledd.ini
	export FAKE_I2C_DIR=$WORK/fake CHIPCTL_RUNTIME_DIR=$WORK/run
	# Neither the machine's own configuration nor its ledd may be reached.
	export LEDCTL_CONFIG=$WORK/ledd.ini LEDCTL_SOCKET=$WORK/ledd.sock
	export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99 PATH=$PATH:/usr/sbin
	unset LEDCTL_DEVICE NOTIFY_SOCKET JOURNAL_STREAM
	STARTED=()
	LEDD=
}

# Every scenario ends by checking that nothing forbidden was sent, unless it sets FORBIDDEN_OK.
common_teardown() {
	local pid result=0

	if [ -n "$LEDD" ]; then
		stop_ledd || result=1
	fi
	for pid in "${STARTED[@]}"; do
		kill -KILL "$pid" 2>/dev/null && wait "$pid" 2>/dev/null
	done
	[ ! -e "$WORK/ledd.log" ] || cat "$WORK/ledd.log"
	if [ -z "${FORBIDDEN_OK:-}" ] && [ -e "$WORK/buses" ]; then
		sort -u "$WORK/buses" | xargs -n 1 "$BUILD/tests/fake-i2c" violations || result=1
	fi
	cd / && rm -rf "$WORK"
	return $result
}

fake() {
	[ "$1" != plug ] || echo "$2" >>"$WORK/buses"
	"$BUILD/tests/fake-i2c" "$@"
}

ledctl() {
	"${ON_FAKE[@]}" "$BUILD/ledctl" "$@"
}

# i2c-tools do not free all that they allocate.
i2c_tool() {
	ASAN_OPTIONS=detect_leaks=0 "${ON_FAKE[@]}" "$@"
}

# Starts a command on the fake, with this function's input. Its process ID is in $PID.
in_background() {
	"${ON_FAKE[@]}" "$@" <&0 3>&- &
	PID=$!
	STARTED+=("$PID")
}

# Waits for a background command, and sets $status.
reap() {
	local pid kept=()

	status=0
	wait "$1" || status=$?
	for pid in "${STARTED[@]}"; do
		[ "$pid" = "$1" ] || kept+=("$pid")
	done
	STARTED=("${kept[@]}")
}

# Runs a command until it succeeds, for at most 10 s.
eventually() {
	local deadline=$((SECONDS + 10))

	until "$@" >/dev/null 2>&1; do
		if ((SECONDS >= deadline)); then
			echo "never happened: $*"
			"$@"
			return
		fi
		sleep 0.02
	done
}

# With ledd.ini and the scenario's socket. Its log is ledd.log, and its process ID $LEDD.
start_ledd() {
	: >ledd.log
	in_background "$BUILD/ledd" --config "$WORK/ledd.ini" --socket "$LEDCTL_SOCKET" "$@" 2>ledd.log
	LEDD=$PID
	eventually grep -q ready ledd.log
}

stop_ledd() {
	kill -TERM "$LEDD"
	reap "$LEDD"
	LEDD=
	return "$status"
}

# Sends each argument as a line, and prints the answers.
ask() {
	printf '%s\n' "$@" | socat -t 10 - "UNIX-CONNECT:$LEDCTL_SOCKET"
}

# pin_is BUS ADDRESS PIN COLUMN TEST: COLUMN is average, on, duty, peak_on, peak or trough, in mA
# but for duty. TEST is as in '> 9.9'. PIN may be 'each'.
pin_is() {
	fake pins "$1" "$2" | awk -v pin="$3" "
		{ average = \$2; on = \$3; duty = \$4; peak_on = \$5; peak = \$6; trough = \$7 }
		\$1 == pin || pin == \"each\" { seen = 1; if (!($4 $5)) { bad = 1; print \"pin \" \$0 \": $4 is not $5\" } }
		END { exit bad || !seen }"
}

# lit_pins_are BUS ADDRESS '1 2 7'
lit_pins_are() {
	local lit

	lit=$(fake pins "$1" "$2" | awk '$2 > 0 { printf "%s%s", gap, $1; gap = " " }')
	[ "$lit" = "$3" ] || { echo "lit pins are '$lit', not '$3'"; return 1; }
}

bus_is_silent() {
	local transfers

	transfers=$(fake log "$1")
	[ -z "$transfers" ] || { echo "bus $1 was used: $transfers"; return 1; }
}

# shellcheck disable=SC2154 # set by bats's run
output_has() {
	[[ $output == *"$1"* ]] || { echo "no '$1' in: $output"; return 1; }
}
