# Runs the examples of a manual page or the README, as a reader would type them.
#
# In a code block, a line that starts with "$ " is a command, and the lines after it, if any, are
# what it must print. A block that starts with "; Add to FILE" is appended to that file.
# shellcheck disable=SC2034 # LEDD is for the teardown

load input

# Stand-ins for the installed service, whose folder /etc/ledd is $WORK here.
sudo() {
	"$@"
}

systemctl() {
	if [ "$*" = 'enable --now ledd-input' ]; then
		start_input
		return
	fi
	[ "$*" = 'restart ledd' ]
	stop_started
	export LEDCTL_CONFIG=$WORK/ledd.ini LEDCTL_SOCKET=$WORK/ledd.sock
	rm -f run/*.layers
	start_ledd
	in_background "$BUILD/ledd-monitor" --config ledd.ini --socket "$LEDCTL_SOCKET"
}

stop_started() {
	while [ "${#STARTED[@]}" -gt 0 ]; do
		kill -TERM "${STARTED[-1]}"
		reap "${STARTED[-1]}"
		# shellcheck disable=SC2154 # set by reap
		[ "$status" = 0 ]
	done
	LEDD=
}

# Puts the programs on the path, with a chip of each kind on bus 1.
prepare_examples() {
	local each

	for each in "${DATASHEET_CHIPS[@]}" sn3218:54; do
		plug_in_for 23 "$each"
	done
	mkdir bin state
	for each in ledctl ledd ledd-monitor; do
		printf '#!/bin/sh\nexec %s "%s" "$@"\n' "$(printf "'%s' " "${ON_FAKE[@]}")" "$BUILD/$each" >"bin/$each"
		chmod +x "bin/$each"
	done
	export PATH=$WORK/bin:$PATH STATE_DIRECTORY=$WORK/state
}

# split_examples FILE SECTION: writes steps/001 and so on, with what each must print beside it.
split_examples() {
	rm -rf steps
	mkdir steps
	sed -e 's|\\\\|\\|g' -e "s|/usr/share/chipctl/examples|$ROOT/conf/examples|g" \
		-e "s|/etc/ledd/|$WORK/|g" "$1" | awk -v wanted="$2" '
		/^```/ { inside = !inside; file = ""; next }
		!inside && /^#+ / { section = $0; sub(/^#+ /, "", section) }
		!inside || (wanted != "" && section != wanted) { next }
		/^\$ / { step = sprintf("steps/%03d", ++count); print substr($0, 3) >step; file = step ".out"; next }
		/^; Add to / {
			step = sprintf("steps/%03d", ++count); file = step ".in"
			print "cat " file " >>" $4 >step
			next
		}
		file { print >file }'
	[ -e steps/001 ]
}

run_step() {
	local line

	line=$(cat "$1")
	echo "\$ $line"
	if [[ $line == *' &' ]]; then
		: >"$1.log"
		sh -c "exec ${line% &}" 2>"$1.log" 3>&- &
		STARTED+=("$!")
		[[ $line != 'ledd '* ]] || eventually grep -q ready "$1.log"
		return
	fi
	eval "$line" >printed
	[ ! -e "$1.out" ] || diff "$1.out" printed
}

# run_examples FILE [SECTION]
run_examples() {
	local step

	[ -d bin ] || prepare_examples
	split_examples "$1" "${2:-}"
	for step in steps/???; do
		run_step "$step"
	done
}
