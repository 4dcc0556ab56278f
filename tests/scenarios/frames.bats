#!/usr/bin/env bats
# Frames through ledd: frame, stream and release, their pace and their time-out.

load helpers

# Alternates between the two pixels, so that every frame is a change.
frames() {
	yes $'ff0000000000\n000000ff0000' | head -n "$1"
}

@test "a frame is R, G, B whatever the wiring, with gamma, and is not answered" {
	write_ring aw21036:34 '[light odd]' 'channels = top:7-9' 'order = grb'
	start_ledd
	[ "$(ask 'stream timeout=1min' 'frame odd ff8000')" = ok ]
	eventually lit_pins_are 1 34 '7 8'
	pin_is 1 34 8 duty '> 0.99'
	pin_is 1 34 7 duty '> 0.21 && duty < 0.23'
}

@test "a bad frame is answered with error frame, and shows nothing" {
	write_ring aw21036:34
	start_ledd
	run -0 ask 'frame ring ff0000' 'frame ring ff0000ff0000ff' 'frame ring ff0000ff00zz' \
		'frame nowhere ff' 'frame ring' frame
	[ "$(grep -c '^error frame ' <<<"$output")" = 6 ]
	status_is '.layers == []'
	pin_is 1 34 each peak '== 0'
}

@test "depth=16 reaches steps between those of 8 bits" {
	write_ring aw21018:20
	start_ledd
	ledctl stream top:1-3 depth=16 timeout=1min <<<'8080 80ff 8181'
	fake pins 1 20 | head -n 3 | sort -c -u -n -k 4,4
	lit_pins_are 1 20 '1 2 3'
}

@test "release ends the frames at once, and what was beneath returns" {
	write_ring aw21036:34
	start_ledd
	run -0 ask 'set ring red' 'stream timeout=1min' 'frame ring 0000ff0000ff' 'get ring:1' release
	json_is '.pixels[0].value == "0000ff"' "${lines[2]}"
	[ "${lines[3]}" = ok ]
	lit_pins_are 1 34 '1 4'
}

@test "frames lie beneath a higher priority, until stream raises theirs" {
	write_ring aw21036:34
	start_ledd
	connect
	say 'set ring:1 red priority=60' 'stream timeout=0' 'frame ring 0000ff0000ff'
	eventually lit_pins_are 1 34 '1 6'
	say 'stream priority=61'
	eventually lit_pins_are 1 34 '3 6'
}

@test "a silent sender's frame ends after its timeout, and its next frame shows again" {
	write_ring aw21036:34
	start_ledd
	connect
	start=$(now_ms)
	say 'set ring red' 'stream timeout=300ms' 'frame ring 0000ff000000'
	eventually pin_is 1 34 3 peak '> 14'
	eventually lit_pins_are 1 34 '1 4'
	(($(now_ms) - start >= 300))
	say 'frame ring 0000000000ff'
	eventually pin_is 1 34 6 peak '> 14'
}

@test "by default a frame outlasts its sender by 2 s" {
	write_ring aw21036:34
	start_ledd
	start=$(now_ms)
	run -0 ask 'frame ring 0000ff000000' status
	json_is '.layers[0].remaining_ms <= 2000'
	eventually status_is '.layers == []'
	(($(now_ms) - start >= 2000))
	eventually lit_pins_are 1 34 ''
}

@test "timeout=0 holds a frame until its sender disconnects" {
	write_ring aw21036:34
	start_ledd
	connect
	say 'set ring red' 'stream timeout=0' 'frame ring 0000ff000000'
	eventually lit_pins_are 1 34 3
	status_is '.layers[0] | .effect == "frames" and .remaining_ms == null'
	hang_up
	eventually lit_pins_are 1 34 '1 4'
}

@test "pace=live drops and counts what comes too fast, and shows the last frame" {
	write_ring aw21036:34
	start_ledd
	{ frames 5000; echo 0000000000ff; } | ledctl stream ring pace=live timeout=1min
	lit_pins_are 1 34 6
	status_is '.dropped_frames > 4000'
}

@test "a bus that is too slow for the rate skips frames, and shows the last" {
	write_ring aw21036:34 'fps = 200'
	start_ledd
	fake speed 1 2000
	start_recording 1
	{ frames 60; echo 0000000000ff; } | ledctl stream ring timeout=1min
	lit_pins_are 1 34 6
	(($(data_writes 1 | grep -c ' w 49 ') < 40))
	status_is '.dropped_frames > 20'
}

# Prints by how many microseconds the later thirds of the latches have slid against the first, on
# a grid of $1 a second. A busy machine makes some late, so each third counts by its densest spot.
slide_us() {
	fake log 1 | awk -v fps="$1" '
		function apart(a, b, gap) {
			gap = (a > b ? a - b : b - a) % period
			return gap > period / 2 ? period - gap : gap
		}
		function densest(from, to, i, j, near, most, best) {
			for (i = from; i < to; i++) {
				near = 0
				for (j = from; j < to; j++)
					near += apart(time[i], time[j]) < 300
				if (near > most) { most = near; best = time[i] }
			}
			return best
		}
		$5 == "49" { time[count++] = $1 }
		END {
			period = 1e6 / fps
			third = int(count / 3)
			first = densest(0, third)
			middle = apart(first, densest(third, 2 * third))
			last = apart(first, densest(2 * third, count))
			printf "%d\n", (middle > last ? middle : last)
		}'
}

plays_on_the_grid() {
	local start latches slide

	start_recording 1
	start=$(now_ms)
	frames 121 | ledctl stream ring timeout=1min || return
	(($(now_ms) - start >= 1980)) || touch hurried
	latches=$(data_writes 1 | grep -c ' w 49 ')
	slide=$(slide_us 60)
	echo "$latches latches slid by $slide us"
	((latches > 90 && slide < 1500))
}

@test "pace=queue gives each frame a tick, and the ticks do not drift" {
	write_ring aw21036:34 'fps = 60'
	start_ledd
	# A busy machine spoils some runs, and a drift all of them.
	eventually plays_on_the_grid
	[ ! -e hurried ]
}

@test "stream goes on with its keys when ledd restarts" {
	write_ring aw21036:34
	start_ledd
	frames 100000 >endless
	in_background "$BUILD/ledctl" stream ring priority=70 <endless 2>complaint
	streamer=$PID
	eventually pin_is 1 34 4 peak '> 14'
	stop_ledd
	start_recording 1
	start_ledd
	eventually pin_is 1 34 4 peak '> 14'
	eventually pin_is 1 34 1 peak '> 14'
	status_is '[.layers[].priority] == [70]'
	kill -0 "$streamer"
	[ "$(wc -l <complaint)" = 1 ]
}

@test "a new ledd gets the newest frame, and stream fails if its last one finds none" {
	write_ring aw21036:34
	start_ledd
	mkfifo input
	exec {maker}<>input
	in_background "$BUILD/ledctl" stream ring timeout=0 <input {maker}>&- 2>complaint
	streamer=$PID
	echo ff0000000000 >&"$maker"
	eventually lit_pins_are 1 34 1
	stop_ledd
	echo 00ff00000000 >&"$maker"
	start_ledd {maker}>&-
	eventually lit_pins_are 1 34 2
	stop_ledd
	exec {maker}>&-
	reap "$streamer"
	[ "$status" = 1 ]
	grep 'ledd' complaint
}
