#!/usr/bin/env bats
# Past a limit, the answer is a refusal, and everybody else is still served.

load helpers

# A sanitizer's shadow memory does not fit under the cap.
start_capped() {
	ldd "$BUILD/ledd" | grep -q 'lib[at]san' || ON_FAKE=(prlimit --as=$((256 << 20)) "${ON_FAKE[@]}")
	start_ledd
}

gather_crowd() {
	python3 "$BATS_TEST_DIRNAME/crowd.py" "$@" >crowd 3>&- &
	CROWD=$!
	STARTED+=("$CROWD")
	until grep -q ready crowd; do
		kill -0 "$CROWD"
		sleep 0.05
	done
}

still_serves() {
	[ "$(ask 'set ring:2 blue priority=255')" = ok ]
	pin_is 1 34 6 average '> 14'
}

# 16,380 pixels in a few words.
wide_target() {
	printf 'top+%.0s' {1..454}
	echo top
}

@test "the 257th client is refused, and gets in once another has left" {
	write_ring aw21036:34
	start_capped
	connect
	say brightness
	eventually has_lines answers 1
	gather_crowd 255
	run -1 ledctl status
	output_has '256 clients'
	say 'set ring:1 red'
	eventually lit_pins_are 1 34 1
	kill "$CROWD"
	eventually still_serves
}

@test "the 257th layer is refused, and plain sets go on" {
	write_ring aw21036:34
	start_capped
	mapfile -t requests < <(printf 'set ring:1 red layer=l%d\n' {1..257})
	run -0 ask "${requests[@]}"
	[ "$(grep -c '^ok' <<<"$output")" = 256 ]
	output_has 'error 2 there would be more than 256 layers'
	mapfile -t requests < <(for pin in {1..36}; do printf "set top:$pin 9 priority=%d\n" {1..10}; done)
	[ "$(ask "${requests[@]}" | grep -c '^ok')" = 360 ]
	still_serves
}

@test "layers that would take too much memory are refused" {
	write_ring aw21036:34
	start_capped
	mapfile -t requests < <(printf "set $(wide_target) 9 priority=%d\n" {1..100})
	run -0 ask "${requests[@]}"
	output_has 'more than 64 MiB'
	still_serves
}

@test "long answers that nobody reads are refused before they fill the memory" {
	write_ring aw21036:34
	start_capped
	gather_crowd 60 "get $(wide_target)"
	run -0 ask "get $(wide_target)"
	output_has 'error 1 clients have left 16 MiB unread'
	still_serves
	kill "$CROWD"
	eventually sh -c "'$BUILD/ledctl' get $(wide_target) | grep -q top:36"
}

# devices COUNT: on buses that do not exist, four to each.
devices() {
	for ((i = 1; i <= $1; i++)); do
		printf '[device d%d]\nchip = aw21036\nbus = %d\naddress = %x\n' $i $((100 + i / 4)) $((0x34 + i % 4))
	done
}

reload_is_refused() {
	run -2 ledctl reload
	output_has "$1"
	still_serves
}

@test "256 devices and 4,096 scenes run, and one more of either is refused" {
	write_ring aw21036:34
	devices 255 >>ledd.ini
	printf '[scene s%d]\n' {1..4096} >>ledd.ini
	cp ledd.ini full.ini
	start_capped
	status_is '.devices | length == 256'
	ledctl play s4096 target=ring:1
	printf '%s\n' '[device more]' 'chip = aw9120' 'bus = 1' >>ledd.ini
	reload_is_refused 'more than 256 devices'
	cat full.ini - <<<'[scene more]' >ledd.ini
	reload_is_refused 'more than 4096 scenes'
}

@test "a file of 1 MiB and a line of 4,096 characters are read, and longer ones refused" {
	write_ring aw21036:34
	cp ledd.ini short.ini
	start_capped
	printf ';%04095d\n' 0 >>ledd.ini
	room=$((1048576 - $(stat -c %s ledd.ini)))
	yes '' | head -c "$room" >>ledd.ini
	ledctl reload
	echo >>ledd.ini
	reload_is_refused 'larger than 1 MiB'
	truncate -s 4G ledd.ini
	reload_is_refused 'larger than 1 MiB'
	{ cat short.ini && printf ';%04096d\n' 0; } >ledd.ini
	reload_is_refused 'longer than 4096 characters'
}
