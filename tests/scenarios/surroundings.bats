#!/usr/bin/env bats
# Closed and unread descriptors, deleted folders, umasks and file names around the programs.
# shellcheck disable=SC2030,SC2031 # each test has its own $LEDD

load helpers

layers_are_saved() {
	grep -qF "$1" run/*.layers
}

# Prints what descriptors 0 to 2 of a process lead to, on one line.
stdio_of() {
	readlink "/proc/$1"/fd/[012] | xargs
}

wake_ups() {
	awk '/^voluntary_ctxt/ { print $2 }' "/proc/$LEDD/status"
}

# Makes the pipe `log`, which $LOG holds open, with no room left in it.
make_full_log() {
	mkfifo log
	exec {LOG}<>log
	yes '' | dd of=log oflag=nonblock bs=4096 iflag=fullblock 2>/dev/null || true
}

log_tells_of_loss() {
	dd if=log iflag=nonblock bs=64k 2>/dev/null >>drained
	grep -E "^$1 of this log" drained
}

start_ledd_on() {
	start_ledd --config "$WORK/$1"
}

# Gives the layer file the name that version 0.1.0 gave it.
rename_as_of_old() {
	local file=(run/ledd-*.layers)

	mv "${file[0]}" "${file[0]%-*}.layers"
}

@test "with its output closed, a note is not written to the chip" {
	plug_in aw21036:34
	plug_in aw21036:34 2
	"${ON_FAKE[@]}" "$BUILD/ledctl" -d aw21036@1 breathe rgb:1 white period=100ms >&- 2>&-
	ledctl -d aw21036@2 breathe rgb:1 white period=100ms 2>note
	[ -s note ]
	diff <(data_writes 1) <(data_writes 2)
}

@test "ledd keeps its own descriptors off 0, 1 and 2" {
	write_ring aw21036:34
	"${ON_FAKE[@]}" "$BUILD/ledd" -c ledd.ini -s "$LEDCTL_SOCKET" <&- >&- 2>&- 3>&- &
	LEDD=$!
	eventually status_is .ledd
	[ "$(stdio_of "$LEDD")" = '/ / /' ]
}

@test "the library leaves a program's closed descriptors closed" {
	plug_in aw21036:34
	cat >host.py <<-'END'
		import ctypes, os, sys
		library = ctypes.CDLL(sys.argv[1])
		library.chipctl_new.restype = ctypes.c_void_p
		for fd in range(3):
		    os.close(fd)
		for name in b"aw21036@sim", b"aw21036@1":
		    device = ctypes.c_void_p(library.chipctl_new())
		    assert library.chipctl_select(device, name) == 0
		    assert library.chipctl_open(device) == 0
		os._exit(10 * sum(os.path.lexists(f"/proc/self/fd/{fd}") for fd in range(3)))
	END
	i2c_tool python3 host.py "$BUILD/libchipctl.so"
}

@test "a deleted runtime folder gets its layers and its socket back, unasked" {
	write_ring aw21036:34
	LEDCTL_SOCKET=$WORK/run/ledd.sock
	start_ledd
	ledctl set ring red
	for _ in 1 2; do
		rm -r run
		eventually layers_are_saved '\"ring\" \"red\"'
		eventually status_is '.layers[0].name == "manual"'
	done
}

@test "a socket that is deleted alone comes back" {
	start_ledd --sim
	rm "$LEDCTL_SOCKET"
	eventually status_is .ledd
}

@test "a save that failed is made once it can be, and then ledd sleeps" {
	write_ring aw21036:34 'health-interval = 1h'
	start_ledd
	eventually layers_are_saved version
	file=(run/*.layers)
	mkdir "${file[0]}.new"
	ledctl set ring red
	grep 'cannot save' ledd.log
	rmdir "${file[0]}.new"
	eventually grep 'saved again' ledd.log
	layers_are_saved '\"ring\" \"red\"'
	eventually grep -q '^State:.S' "/proc/$LEDD/status"
	before=$(wake_ups)
	run -124 timeout 1.3 tail -f /dev/null
	[ "$(wake_ups)" = "$before" ]
}

@test "configurations with like names have layers of their own" {
	write_ring aw21036:34
	cp ledd.ini my_ring.ini
	cp ledd.ini my-ring.ini
	start_ledd_on my_ring.ini
	ask 'set ring red'
	stop_ledd
	start_ledd_on my-ring.ini
	status_is '.layers == []'
	stop_ledd
	start_ledd_on my_ring.ini
	status_is '.layers[0].name == "manual"'
}

@test "a layer file with the name that 0.1.0 gave it is read, once" {
	write_ring aw21036:34
	start_ledd
	ask 'set ring red'
	stop_ledd
	rename_as_of_old
	start_ledd
	status_is '.layers[0].name == "manual"'
	run ! compgen -G 'run/ledd-????????.layers'
}

@test "a long layer name in Cyrillic is kept for a scene that is joined by with" {
	name=индикатор-состояния
	write_ring aw21036:34 '[scene a]' "layer = $name" 'target = ring:1' 'with = b,очень-длинное-имя-сцены' \
		'[scene b]' "layer = $name" 'target = ring:2' \
		'[scene очень-длинное-имя-сцены]' "layer = $name" 'target = ring:2'
	start_ledd
	ledctl play a
	for _ in 1 2; do
		status_is "[.layers[].name] | length == 3 and index(\"$name/b\") != null"
		stop_ledd
		start_ledd
	done
}

@test "ledd goes on while nobody reads its log, and then counts what was lost" {
	write_ring aw21036:34
	make_full_log
	in_background "$BUILD/ledd" -c ledd.ini -s "$LEDCTL_SOCKET" 2>&"$LOG"
	LEDD=$PID
	eventually status_is .ledd
	[ "$(ask 'set ring red' reload reload | xargs)" = 'ok ok ok' ]
	flags=$(awk '/^flags/ { print $2 }' "/proc/$LEDD/fdinfo/2")
	((!(flags & 04000)))
	eventually log_tells_of_loss 'ledd: lost 3 lines'
}

@test "the E1.31 bridge goes on while nobody reads its log" {
	write_ring aw21036:34
	start_ledd
	make_full_log
	in_background "$BUILD/ledctl" sacn --listen 127.0.0.1:0 ring=1 >reports 2>&"$LOG"
	eventually grep -rq sigmask "/proc/$PID/fdinfo"
	kill -USR1 "$PID"
	eventually grep packets reports
	eventually log_tells_of_loss 'ledctl: lost 1 line'
}

@test "a ledd that exits leaves the socket of its successor" {
	start_ledd --sim
	first=$LEDD
	kill -STOP "$first"
	rm "$LEDCTL_SOCKET" "$LEDCTL_SOCKET.lock"
	CHIPCTL_RUNTIME_DIR=$WORK/other start_ledd --sim
	kill -CONT "$first"
	kill -TERM "$first"
	reap "$first"
	status_is .ledd
}

@test "umask 077 keeps nobody out of what ledd creates" {
	write_ring aw21036:34
	rmdir run
	umask 077
	start_ledd
	ledctl set ring red
	[ "$(stat -c %a "$LEDCTL_SOCKET.lock" "$LEDCTL_SOCKET" run/*.layers run | xargs)" = '644 660 644 755' ]
}

@test "stream refuses a frame that is too long for ledd with its target" {
	write_ring aw21036:34
	start_ledd
	target=$(printf 'ring+%.0s' {1..4000})ring
	run -2 ledctl stream "$target" <<<"$(printf 'ffffffffffff%.0s' {0..4000})"
	output_has "digits together are longer than the 64 KiB"
}
