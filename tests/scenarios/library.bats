#!/usr/bin/env bats
# The library's client of ledd, and a device's many levels and warnings, from a program in C.
# shellcheck disable=SC2154 # plug_in sets device and address

load helpers

# build FILE: against the build's library.
build() {
	cc -D_GNU_SOURCE -Wall -Wextra -Werror -I"$ROOT/src" "$1" -L"$BUILD" -lchipctl \
		-Wl,-rpath,"$BUILD" -Wl,--allow-shlib-undefined -o program
}

start_program() {
	build "$ROOT/tests/fixtures/library_user.c"
	mkfifo calls
	exec 7<>calls
	in_background ./program <calls >results 7>&-
	CALLS=0
}

# call LINE: leaves what it gave in $output.
call() {
	echo "$1" >&7
	eventually has_lines results $((++CALLS))
	output=$(tail -n 1 results)
}

@test "the C example plays a scene through ledd, and says what is wrong" {
	build "$ROOT/conf/examples/play.c"
	write_ring aw21036:34
	run -1 "${ON_FAKE[@]}" ./program mute
	output_has 'is it running?'
	start_ledd
	"${ON_FAKE[@]}" ./program mute
	eventually lit_pins_are 1 34 '1 4'
	run -1 "${ON_FAKE[@]}" ./program mtue
	output_has "did you mean 'mute'?"
}

@test "requests and answers stay in step, whatever is sent between them" {
	write_ring aw21036:34
	start_ledd
	start_program
	call status
	output_has ENOTCONN
	call @connect
	for bad in '' 'set ring blue|set ring lime' 'frame ring:1 ff0000' '@frame ring 1' 'set rnig red'; do
		call "$bad"
		output_has EINVAL
	done
	lit_pins_are 1 34 ''
	call '@frame ring'
	call brightness
	[ "$output" = 'ok {"brightness":100}' ]
	call '@frame ring:2'
	output_has 'EINVAL the frame has 12 hex digits, and its target takes 24'
	call '@frame ring:2'
	call stream
	[ "$output" = 'ok ' ]
	lit_pins_are 1 34 4
}

@test "a watcher polls its descriptor, and connects again after a restart" {
	write_ring aw21036:34
	start_ledd
	start_program
	call @connect
	call watch
	ledctl set ring:1 blue
	call @receive
	json_is '.lights[0].pixels == ["0000ff", "000000"]'
	stop_ledd
	until [[ $output != ok* ]]; do
		call @receive
	done
	output_has ECONNRESET
	start_ledd 7>&-
	call @connect
	call '@frame ring:1'
	eventually lit_pins_are 1 34 1
}

@test "a client that watches or subscribes refuses requests, whose answers it would mix up" {
	write_ring aw21036:34
	start_ledd
	start_program
	for request in watch ' Subscribe lights'; do
		call @connect
		call 'subscribe lihgts'
		call brightness
		[ "$output" = 'ok {"brightness":100}' ]
		call "$request"
		for other in 'set ring red' '@frame ring:1'; do
			call "$other"
			output_has 'EINVAL after watch or subscribe'
		done
		ledctl set ring blue
		call @receive
		output_has 0000ff
		ledctl off
	done
}

@test "a device sets many levels or none, calls back with warnings, and names its flags" {
	build "$ROOT/tests/fixtures/library_user.c"
	for each in "${ENGINE_CHIPS[@]}"; do
		plug_in "$each"
		run -0 "${ON_FAKE[@]}" ./program "$device"
		output_has 'has channels 1-'
		output_has over-temperature
		output_has "warned: $device"
		lit_pins_are 1 "$address" '1 3'
	done
}
