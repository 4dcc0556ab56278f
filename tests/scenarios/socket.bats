#!/usr/bin/env bats
# Requests and answers on ledd's socket, from clients good and bad.

load helpers

setup() {
	common_setup
	# Without health checks, only its clients keep ledd going.
	write_ring aw21036:34 'health-interval = 1h'
	start_ledd
}

@test "each request gets one line, in order, and an error does not end the connection" {
	run -0 ask 'set ring:1 red' 'set ring:9 red' 'get ring:1' 'sett' 'off' 'list' 'status'
	[ "${#lines[@]}" = 7 ]
	[ "${lines[0]}" = ok ]
	[[ ${lines[1]} == 'error 2 '*9* ]]
	[ "${lines[2]}" = 'ok {"pixels":[{"pixel":"ring:1","value":"ff0000"}]}' ]
	[[ ${lines[3]} == "error 2 "*"'set'"* ]]
	[ "${lines[4]}" = ok ]
	json_is '.scenes | length > 3' "${lines[5]}"
	json_is '[.layers[].visible] == [false]' "${lines[6]}"
}

@test "case, extra spaces, CRLF and empty lines make no difference" {
	run -0 ask '' $'  SET\tRing:1   RED \r' $'\r'
	[ "$output" = ok ]
	lit_pins_are 1 34 1
}

@test "ok comes only after the change has reached the chip" {
	fake speed 1 500
	[ "$(ask 'set ring red')" = ok ]
	lit_pins_are 1 34 '1 4'
	fake speed 1 0
}

@test "a chip that does not answer gives error 1, and shows the change once it is back" {
	fake inject 1 34 unplug
	run -0 ask 'set ring red'
	[[ $output == 'error 1 aw21036@1:0x34: no answer'* ]]
	run -3 ledctl status
	run -1 ledctl stream ring timeout=1ms <<<0000ff0000ff
	fake inject 1 34 replug
	eventually lit_pins_are 1 34 '1 4'
}

@test "use chooses the device that bare channels mean" {
	run -0 ask 'use aw21036@1' 'set 7 255' 'use aw9120@1'
	json_is '.held and (.simulated | not)' "${lines[0]}"
	json_is '.held | not' "${lines[2]}"
	lit_pins_are 1 34 7
}

@test "watch sends the picture at once and after each change" {
	connect
	say watch
	eventually has_lines answers 1
	json_is '.lights == [{name: "ring", pixels: ["000000", "000000"]}]' "$(head -n 1 answers)"
	ask 'set ring:2 teal'
	eventually grep '"000000","008080"' answers
}

@test "a client that closes without reading still has all its requests run" {
	printf '%s\n' 'set ring:1 red' status 'set ring:2 blue' | socat -u - "UNIX-CONNECT:$LEDCTL_SOCKET"
	eventually lit_pins_are 1 34 '1 6'
}

@test "a request that is cut off is not run, and one in pieces is" {
	run -0 socat -t 10 - "UNIX-CONNECT:$LEDCTL_SOCKET" < <(printf 'set top:1 25')
	[[ $output == 'error 2 '*newline* ]]
	run -0 socat -b 1 -t 10 - "UNIX-CONNECT:$LEDCTL_SOCKET" <<<'set top:2 255'
	[ "$output" = ok ]
	lit_pins_are 1 34 2
}

@test "garbage gets error lines in valid UTF-8, and nothing reaches the bus" {
	start_recording 1
	{ head -c 20000 "$BUILD/ledd"; printf '\nset ring red\0\nset \xff\xfe\e[2J red\nplay %%s%%n\n'; } |
		socat -t 10 - "UNIX-CONNECT:$LEDCTL_SOCKET" >answers
	has_lines answers 4
	run -1 grep -av '^error 2 ' answers
	run -1 grep -a $'\e' answers
	iconv -f UTF-8 -t UTF-8 answers >/dev/null
	bus_is_silent 1
}

@test "a line of 64 KiB is run, a longer one is refused once, and the next is run" {
	run -0 ask "$(printf '%-65536s' 'set top:1 255')" "$(printf '%-65537s' 'set top:2 255')" \
		"$(printf '%300000s' 'set top:3 255')" 'set top:4 255'
	too_long='error 2 the request is longer than 64 KiB'
	[ "$output" = "$(printf '%s\n' ok "$too_long" "$too_long" ok)" ]
	lit_pins_are 1 34 '1 4'
}

@test "a client that never reads is held back, and holds back nobody else" {
	{ echo 'set top:1 255'; yes list | head -n 2000; echo 'set top:2 255'; } >flood
	in_background socat -u -b 65536 OPEN:flood,ignoreeof "UNIX-CONNECT:$LEDCTL_SOCKET"
	eventually lit_pins_are 1 34 1
	for _ in {1..20}; do
		[ "$(ask 'set top:3 255')" = ok ]
	done
	lit_pins_are 1 34 '1 3'
	kill -KILL "$PID"
	eventually lit_pins_are 1 34 '1 2 3'
}

@test "a client that sends far ahead of its reading gets every answer" {
	yes list | head -n 1000 | socat -b 1000000 -t 10 - "UNIX-CONNECT:$LEDCTL_SOCKET" >answers
	[ "$(grep -c '^ok {.*}$' answers)" = 1000 ]
}

@test "a sender of bad frames that never reads is not held back" {
	{ yes 'frame ring 00' | head -n 30000; echo 'frame ring ff0000000000'; } >flood
	in_background socat -u OPEN:flood,ignoreeof "UNIX-CONNECT:$LEDCTL_SOCKET"
	eventually pin_is 1 34 1 peak '> 14'
}

@test "clients that have gone leave no descriptor behind" {
	descriptors_are() {
		[ "$(echo "/proc/$LEDD/fd/"*)" = "$1" ]
	}
	before=$(echo "/proc/$LEDD/fd/"*)
	for request in '' watch 'set ring red' 'frame ring 00' nonsense; do
		socat -u - "UNIX-CONNECT:$LEDCTL_SOCKET" <<<"$request"
	done
	connect
	say watch
	eventually has_lines answers 1
	hang_up
	eventually descriptors_are "$before"
}

@test "the manual's examples get the answers that it shows" {
	sed -i 's/top:1-6/top:1-36/' ledd.ini
	ledctl reload
	awk '/^```/ { to = "" } /^END$/ { to = "answers"; next } to { print >to } /^\$ socat/ { to = "requests" }' \
		"$ROOT/man/ledd-protocol.7.scd"
	has_lines requests 9
	socat -t 10 - "UNIX-CONNECT:$LEDCTL_SOCKET" <requests | diff - answers
}
