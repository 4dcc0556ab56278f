# shellcheck shell=bash
# Runs the shipped programs on a fake /dev/i2c-N, with the chip models behind it.

bats_require_minimum_version 1.5.0

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
BUILD=${BUILD:-$ROOT/build}

# What a program needs in its environment to see the fake. A sanitized fake needs its runtime
# loaded first, also into programs that were built without it.
ON_FAKE=(env "LD_PRELOAD=$(ldd "$BUILD/tests/libfake-i2c.so" | awk '/lib[at]san/ { printf "%s ", $3 }')$BUILD/tests/libfake-i2c.so")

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
	export TSAN_OPTIONS='exitcode=99 halt_on_error=1'
	unset LEDCTL_DEVICE NOTIFY_SOCKET JOURNAL_STREAM
	STARTED=()
	LEDD=
}

# Every scenario ends by checking that nothing forbidden was sent, unless it sets FORBIDDEN_OK.
common_teardown() {
	local pid result=0

	if [ -n "$LEDD" ]; then
		# A test that fails may leave it frozen, and then it would never end.
		kill -CONT "$LEDD"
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

DATASHEET_CHIPS=(aw21036:34 aw21024:30 aw21018:20 aw9120:2c is31fl3196a:64)
# For tests that wait in real time. The parts left out are smaller, larger or renamed siblings.
# shellcheck disable=SC2034 # for the scenarios
DISTINCT_CHIPS=("${DATASHEET_CHIPS[@]}" sn3218:54)
# Every part as NAME:ADDRESS. The last two have one address, so on one bus one replaces the other.
CHIPS=()
# Those that have an engine, and a register for their current.
ENGINE_CHIPS=()
declare -gA PINS BIT_TIMES
read_parts() {
	local row name address pins step bits

	# shellcheck disable=SC2034 # for the scenarios
	while IFS=, read -r row name _ address pins step bits _; do
		[[ $row == PART\(* ]] || continue
		name=${name//[ \"]/}
		PINS[$name]=${pins# } BIT_TIMES[$name]=${bits# }
		CHIPS+=("$name:${address# 0x}")
		[ "$step" = ' 0' ] || ENGINE_CHIPS+=("${CHIPS[-1]}")
	done <"$ROOT/tests/rig/parts.def"
}
read_parts

# sibling aw210 9: prints the last part whose name starts so, and which has so many pins.
sibling() {
	local each found

	for each in "${CHIPS[@]%:*}"; do
		[[ $each != "$1"* || ${PINS[$each]} != "$2" ]] || found=$each
	done
	echo "$found"
}

# plug_in aw21036:34 [BUS]: sets $chip, $address and $device. The bus is 1 unless given.
# The board has the least legal resistor, which is the one that counts while none is named.
plug_in() {
	chip=${1%:*} address=${1#*:}
	# shellcheck disable=SC2034 # for the scenarios
	device=$chip@${2:-1}:0x$address
	fake plug "${2:-1}" "$chip" "$address"
}

# plug_in_for 15 sn3218:54 [BUS]: plug_in, which also sets the settings that keep the chip to 15 mA:
# $limit for -d, and $limit_keys for a file. They name the resistor, which it fits.
plug_in_for() {
	local ohms=$(((76000 + $1 - 1) / $1))

	plug_in "$2" "${3:-1}"
	limit=current=$1mA
	if [[ $chip == *3218 ]]; then
		fake plug "${3:-1}" "$chip" "$address" "$ohms"
		printf -v limit '%s,rext=%d.%03dk' "$limit" $((ohms / 1000)) $((ohms % 1000))
	elif [[ $chip == aw210* ]]; then
		fake plug "${3:-1}" "$chip" "$address" 4000
		limit+=,rext=4k
	fi
	limit_keys=${limit//=/ = }
	limit_keys=${limit_keys/,/$'\n'}
}

# Starts the log and the pins' peaks and troughs anew, without losing sight of a violation.
start_recording() {
	fake violations "$1" && fake clear "$1"
}

# The transfers that put something in a register, without their times.
data_writes() {
	fake log "$1" | awk 'NF > 5 && !/ r( |$)/' | cut -d ' ' -f 2-
}

# write_ring aw21036:34 [LINE...]: plugs it in as `top`, with its first two pixels as `ring`.
# The lines go under [ledd].
write_ring() {
	plug_in_for 15 "$1"
	shift
	printf '%s\n' '[device top]' "chip = $chip" 'bus = 1' "address = $address" "$limit_keys" \
		'[light ring]' 'channels = top:1-6' '[ledd]' "$@" >ledd.ini
}

# json_is '.a == 1' [JSON]: by default, of $output. An answer's "ok " is left aside.
json_is() {
	local json=${2-$output}

	[ "$(jq "$1" <<<"${json#ok }")" = true ] || { echo "not $1: $json"; return 1; }
}

status_is() {
	json_is "$1" "$(ask status)"
}

# Opens a connection that lasts until hang_up. `say` sends lines, and the file `answers` grows.
connect() {
	rm -f requests
	mkfifo requests
	: >answers
	exec {CONNECTION}<>requests
	socat - "UNIX-CONNECT:$LEDCTL_SOCKET" <requests >answers 3>&- &
	CONNECTED=$!
	STARTED+=("$CONNECTED")
}

say() {
	printf '%s\n' "$@" >&"$CONNECTION"
}

hang_up() {
	kill "$CONNECTED"
	reap "$CONNECTED"
	exec {CONNECTION}>&-
}

has_lines() {
	[ "$(wc -l <"$1")" -ge "$2" ]
}

now_ms() {
	echo $((${EPOCHREALTIME/[.,]/} / 1000))
}
