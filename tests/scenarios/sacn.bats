#!/usr/bin/env bats
# `ledctl sacn`, from a packet to the current on a pin. Every packet goes to 127.0.0.1.

load helpers

setup() {
	common_setup
	write_ring aw21036:34
	printf '%s\n' '[light bar]' 'channels = top:7-9' 'order = grb' >>ledd.ini
	SEQUENCE=0 BRIDGE=
	SACN=(sacn --listen) LISTEN=127.0.0.1:0 NETWORK=() FORMAT=(--json)
}

teardown() {
	local result=0

	[ -z "$BRIDGE" ] || stop_bridge || result=1
	[ ! -e bridge.log ] || cat bridge.log
	common_teardown && return $result
}

# On $LISTEN, whose port is then $PORT.
start_bridge() {
	: >bridge.log
	in_background "${NETWORK[@]}" "$BUILD/ledctl" "${FORMAT[@]}" "${SACN[@]}" "$LISTEN" "$@" >reports 2>bridge.log
	BRIDGE=$PID
	eventually grep -q listening bridge.log
	PORT=$(sed -n 's/.*listening on .*://p' bridge.log)
}

stop_bridge() {
	kill -TERM "$BRIDGE"
	reap "$BRIDGE"
	BRIDGE=
	return "$status"
}

report_is() {
	local count

	count=$(wc -l <reports)
	kill -USR1 "$BRIDGE"
	eventually has_lines reports $((count + 1))
	json_is "$1" "$(tail -n 1 reports)"
}

# start_peer NAME PRIORITY UNIVERSE=HEX...
start_peer() {
	[ -e "$BUILD/tests/sacn-peer/installed" ] || skip "make test installs the npm package sacn"
	NODE_PATH=$BUILD/tests/sacn-peer/node_modules node "$ROOT/tests/sacn/peer.js" "$PORT" "$@" 3>&- &
	PEER=$!
	STARTED+=("$PEER")
}

send_hex() {
	basenc --base16 -d <<<"${1^^}" >packet
	"${NETWORK[@]}" socat -u OPEN:packet "UDP4-SENDTO:127.0.0.1:$PORT"
}

# send_layers ROOT_VECTOR FRAMING_VECTOR HEX
send_layers() {
	local length=$((${#3} / 2))

	SEQUENCE=$(((SEQUENCE + 1) % 256))
	send_hex "$(printf '001000004153432d45312e31370000007%03x%08x%032x7%03x%08x%s' \
		$((length + 28)) "$1" 1 $((length + 6)) "$2" "$3")"
}

# send_data UNIVERSE HEX [OPTIONS [SYNC_ADDRESS]], for what the npm package cannot send.
send_data() {
	local values=$((1 + ${#2} / 2))

	send_layers 4 2 "$(printf '6465736b%0120x64%04x%02x%02x%04x7%03x02a100000001%04x00%s' \
		0 "${4:-0}" "$SEQUENCE" "${3:-0}" "$1" $((values + 10)) "$values" "$2")"
}

send_sync() {
	send_layers 8 1 "$(printf '%02x%04x0000' "$SEQUENCE" "$1")"
}

# sending UNIVERSE HEX CHECK...: for `eventually`, so that the source stays alive while it waits.
sending() {
	send_data "$1" "$2" && "${@:3}"
}

lit() {
	lit_pins_are 1 34 "$1"
}

# The bridge's sockets, each as the kernel lists its address: in hex, from the last byte.
bound_to() {
	local addresses

	addresses=$(awk -v port="$(printf ':%04X$' "$PORT")" '$2 ~ port { print substr($2, 1, 8) }' /proc/net/udp | sort | xargs)
	[ "$addresses" = "$1" ] || { echo "bound to: $addresses"; return 1; }
}

# joined_on 0100FFEF: the interfaces on which that group is joined.
joined_on() {
	awk -v group="$1" '/^[0-9]/ { device = $2 } $1 == group { print device }' /proc/net/igmp | xargs
}

# From here on the bridge and the senders have a network of their own, with nothing but loopback.
own_network() {
	local create=(unshare --user --map-root-user --net)

	"${create[@]}" ip link set lo up || skip "this needs network namespaces and iproute2"
	"${create[@]}" sh -c 'ip link set lo up && ip route add default dev lo && : >network &&
		exec sleep infinity' 3>&- &
	STARTED+=($!)
	NETWORK=(nsenter --target $! --user --net --preserve-credentials)
	eventually test -e network
}

# As LedFx's sender does. Its process ID is in $PID.
# bind_as_sender [,bind=ADDRESS]
bind_as_sender() {
	"${NETWORK[@]}" socat -d -d -u "UDP4-RECV:5568,reuseaddr${1:-}" OPEN:/dev/null 2>sender.log 3>&- &
	PID=$!
	STARTED+=("$PID")
	eventually grep -q 'starting data transfer' sender.log
}

@test "another's sender lights the pins from two universes, and its sequence numbers wrap" {
	start_ledd
	start_bridge ring=1 bar=63999:510
	start_peer console 100 1=ff0000000080 "63999=$(printf '%01018x' 0)ff0000"
	eventually lit '1 6 8'
	pin_is 1 34 1 average '> 14.5'
	pin_is 1 34 6 duty '< 0.25'
	pin_is 1 34 each peak_on '<= 15'
	[ "$(ledctl get ring bar | xargs)" = 'ring:1 ff0000 ring:2 000080 bar:1 ff0000' ]
	eventually report_is '.packets.data > 530'
	report_is '(.packets | del(.data) | add) == 0 and .universes[1].source == "console"'
}

@test "a higher source wins, and when it falls silent the next one shows" {
	start_ledd
	start_bridge ring=1
	start_peer backup 90 1=ff
	eventually lit 1
	start_peer main 100 1=00ff
	eventually lit 2
	report_is '.universes == [{universe: 1, sources: 2, source: "main", priority: 100}]'
	kill "$PEER"
	eventually lit 1
	grep -c "universe 1 follows 'backup', priority 90" bridge.log | grep -x 2
}

@test "when a source ends or is lost, the layers beneath return on its targets alone" {
	start_ledd
	ledctl set ring+bar blue priority=10
	start_bridge ring=1 bar=2
	eventually sending 1 ff lit '1 9'
	eventually sending 2 ff sending 1 ff lit '1 8'
	send_data 1 ff 0x40
	eventually report_is '.packets.terminated == 1 and .universes[0].source == null'
	eventually sending 2 ff lit '3 6 8'
	eventually lit '3 6 9'
	status_is '[.layers[].name] == ["manual"]'
}

@test "the light does not outlast the bridge" {
	start_ledd
	start_bridge ring=1
	eventually sending 1 ff lit 1
	stop_bridge
	json_is '.packets.data > 0' "$(cat reports)"
	eventually lit ''
}

@test "synchronised data waits for its packet, and the address's group is joined meanwhile" {
	start_ledd
	start_bridge ring=1 bar=2 top:10=3
	send_both() {
		send_data 1 "$1" 0 61007 && send_data 2 "$1" 0 61007
	}
	begin() {
		send_both ff && send_sync 61007 && sending 3 00 lit '1 8'
	}
	eventually begin
	[ "$(joined_on 4FEEFFEF)" = lo ]
	# Universe 3 waits for nothing, so its pin proves that the others' data has arrived.
	send_both 00ff
	send_data 3 ff
	eventually lit '1 8 10'
	send_sync 61007
	eventually lit '2 7 10'
	send_data 1 ff 0x40
	send_data 2 ff 0x40
	eventually bound_to '0100007F 0100FFEF 0200FFEF 0300FFEF'
}

@test "short, oversized, foreign and preview packets are counted, and change nothing" {
	start_ledd
	start_bridge ring=1
	start_recording 1
	send_hex 001000004153432d
	send_hex 0010
	send_data 1 "$(printf 'ff%.0s' {1..513})"
	send_data 1 "$(printf 'ff%.0s' {1..3000})"
	send_hex 4172742d4e657400
	send_data 1 ff 0x80
	send_data 2 ff
	eventually report_is '.packets | with_entries(select(.value > 0)) ==
		{short: 2, oversized: 2, foreign: 1, preview: 1, other_universe: 1}'
	[ "$(grep -c 'dropped a packet from 127.0.0.1' bridge.log)" = 3 ]
	pin_is 1 34 each peak '== 0'
	eventually sending 1 ff lit 1
}

@test "it binds and joins on the given address only, also past the kernel's 20 groups a socket" {
	start_ledd
	mapfile -t mappings < <(seq 24 | awk '{ print "top:" $1 "=" 61439 + $1 }')
	start_bridge "${mappings[@]}" top:25=61440:2
	mapfile -t groups < <(seq 0 23 | xargs printf '%02XF0FFEF\n')
	bound_to "$(printf '%s\n' 0100007F "${groups[@]}" | sort | xargs)"
	for group in "${groups[@]}"; do
		[ "$(joined_on "$group")" = lo ]
	done
	run -1 ledctl "${SACN[@]}" "127.0.0.1:$PORT" ring=1
	output_has "cannot listen on 127.0.0.1:$PORT: Address already in use"
}

@test "it reconnects when ledd restarts, and logs the absence once" {
	start_ledd
	start_bridge ring=1
	eventually sending 1 ff lit 1
	stop_ledd
	lit ''
	eventually sending 1 ff grep -q 'does not answer' bridge.log
	start_ledd
	eventually sending 1 00ff lit 2
	[ "$(grep -c 'does not answer' bridge.log)" = 1 ]
	grep 'takes all frames again' bridge.log
}

@test "a ledd that does not read holds nothing up, and then gets the newest picture" {
	start_ledd
	start_bridge "$(printf 'top+%.0s' {1..13})top=1"
	start_peer flood 50 1=ff
	eventually report_is '.packets.data > 0'
	eventually status_is '.layers != []'
	kill -STOP "$LEDD"
	# Far more than the socket holds.
	run eventually report_is ".packets.data > $(tail -n 1 reports | jq .packets.data) + 300"
	kill -CONT "$LEDD"
	[ "$status" = 0 ]
	eventually sending 1 "$(printf '%0936x' 0)00ff" lit 2
	run -1 grep -v -e listening -e 'universe 1' bridge.log
}

@test "it follows a reload that resizes, removes or restores a light" {
	start_ledd
	start_bridge ring=1 bar=1:10
	slots=ff00000000000000ff0000ff
	eventually sending 1 $slots lit '1 9'
	sed -i 's/top:1-6/top:11-19/' ledd.ini
	ledctl reload
	eventually sending 1 $slots lit '9 11 19'
	sed -i 's/light ring/light hoop/' ledd.ini
	ledctl reload
	eventually sending 1 $slots lit 9
	grep "no light or device 'ring'" bridge.log
	sed -i 's/light hoop/light ring/' ledd.ini
	ledctl reload
	eventually sending 1 $slots lit '9 11 19'
}

@test "bad words are refused with their cause, and so is a missing ledd" {
	run -1 ledctl "${SACN[@]}" 127.0.0.1:0 ring=1
	output_has 'ledd does not answer'
	start_ledd
	while IFS='|' read -r words cause; do
		read -ra words <<<"$words"
		run -2 ledctl "${SACN[@]}" "${words[@]}"
		output_has "$cause"
	done <<-'END'
		127.0.0.1:0|something is missing
		127.0.0.1:0 ring|'ring' is not TARGET=UNIVERSE[:SLOT]
		127.0.0.1:0 =1|is not TARGET=UNIVERSE[:SLOT]
		127.0.0.1:0 ring:1,=1|is not TARGET=UNIVERSE[:SLOT]
		127.0.0.1:0 ring=0|ring: universe
		127.0.0.1:0 ring=64000|63999
		127.0.0.1:0 ring=1:0|ring: slot
		127.0.0.1:0 ring=1:513|512
		127.0.0.1:0 bar=1 ring=1:508|ring takes 6 slots, and universe 1 has only 5
		127.0.0.1:0 bar=1 rnig=2|did you mean
		127.0.0.1:0 priority=80|something is missing
		127.0.0.1:0 ring=1 priority=256|from 0 to 255
		127.0.0.1:0 ring=1 timeout=5|needs a unit
		127.0.0.1:0 ring=1 sync=1|is not one of ignore
		127.0.0.1:0 timeout=1s ring=1 timeout=2s|timeout= is given twice
		127.0.0.1:0 --listen=127.0.0.1:0 ring=1|given twice
		127.0.0.1:65536 ring=1|the port is a number
		127.0.0.1.1:0 ring=1|is not an IPv4 address
	END
	mapfile -t mappings < <(seq -f 'bar=%g' 257)
	run -2 ledctl "${SACN[@]}" 127.0.0.1:0 "${mappings[@]}"
	output_has 'more than 256 targets'
	mapfile -t mappings < <(seq -f "$(printf 'top+%.0s' {1..13})top=%g" 64)
	run -2 ledctl "${SACN[@]}" 127.0.0.1:0 "${mappings[@]}"
	output_has 'longer than 64 KiB'
	run -2 ledctl set --listen 127.0.0.1:0 ring red
	output_has 'with sacn only'
	status_is '.layers == []'
}

@test "a local command stays above the show when another universe starts or ends" {
	start_ledd
	start_bridge ring:1=1 ring:2=2 timeout=0s
	start_peer console 100 1=ff
	eventually lit 1
	ledctl set ring:1 blue
	eventually sending 2 ff lit '3 4'
	send_data 2 ff 0x40
	eventually lit 3
	ledctl stop manual
	lit 1
}

@test "frames keep their place while they share a pixel with the last, and else come on top" {
	start_ledd
	run -0 ask 'frame ring:1 ff0000' 'set ring blue' 'frame ring ff0000ff0000' stream
	lit '3 6'
	run -0 ask 'stream timeout=1h' 'frame ring:1 ff0000' 'set ring blue' 'frame ring:2 ff0000' stream
	lit '3 4'
}

@test "with --listen it shares the port with a sender on the same machine, in either order" {
	own_network
	start_ledd
	LISTEN=127.0.0.1
	start_bridge ring=1
	bind_as_sender
	eventually sending 1 ff lit 1
	stop_bridge
	start_bridge ring=1 bar=2
	eventually sending 1 00ff lit 2
	report_is '.packets.data > 0'
	run -1 grep 'another program' bridge.log
	run -1 timeout 10 "${NETWORK[@]}" "$BUILD/ledctl" sacn --listen 127.0.0.1 ring=1
	output_has 'is another E1.31 receiver running?'
}

@test "on every address it cannot share the port, and says so in either order" {
	own_network
	start_ledd
	LISTEN=0.0.0.0
	start_bridge ring=1
	report_is '.packets.data == 0'
	bind_as_sender
	eventually grep 'another program has bound port 5568.*give --listen' bridge.log
	stop_bridge
	run -1 timeout 10 "${NETWORK[@]}" "$BUILD/ledctl" sacn ring=1
	output_has 'to share the port with a sender on this machine, give --listen'
}

@test "a picture that is frozen for want of synchronisation is logged once, with the remedy" {
	start_ledd
	start_bridge ring=1
	unsynchronised() {
		send_data 1 "$1" 0 63999 && "${@:2}"
	}
	unsynchronised ff send_sync 63999
	eventually unsynchronised 00ff grep 'universe 1 is frozen.*63999.*sync=ignore' bridge.log
	unsynchronised 00ff lit 1
	send_sync 63999
	eventually grep 'universe 1 moves again' bridge.log
	[ "$(grep -c frozen bridge.log)" = 1 ]

	stop_bridge
	start_bridge ring=1 sync=ignore
	unsynchronised ff send_sync 63999
	eventually unsynchronised 0000ff lit 3
	bound_to '0100007F 0100FFEF'
}

@test "priority= places the layer, and timeout= keeps its picture, also when ledd restarts" {
	start_ledd
	start_bridge priority=80 ring=1 timeout=1h
	eventually sending 1 ff lit 1
	send_data 1 00 0x40
	eventually report_is '.universes[0].source == null'
	ledctl set ring blue
	lit 1
	stop_ledd
	start_ledd
	eventually status_is 'any(.layers[]; .name == "stream" and .priority == 80)'
	eventually lit 1
	stop_bridge
	eventually status_is 'all(.layers[]; .name != "stream")'
}

@test "a key is a key, and a light of its name is reached by its pixels" {
	sed -i 's/light ring/light priority/' ledd.ini
	start_ledd
	start_bridge priority=80 priority:1-2=7
	eventually sending 7 ff lit 1
	status_is '.layers[0].priority == 80'
}

@test "a sender that binds its very address later is logged" {
	own_network
	start_ledd
	LISTEN=127.0.0.1
	start_bridge ring=1
	bind_as_sender ,bind=127.0.0.1
	eventually grep 'another program has bound port 5568' bridge.log
}

@test "a report that nobody reads holds up neither the show nor the exit, and later arrives whole" {
	fill_reports() {
		yes '' | dd of=reports oflag=nonblock bs=4096 iflag=fullblock 2>/dev/null || true
	}
	report_has_arrived() {
		dd if=reports iflag=nonblock bs=4096 count=1 2>/dev/null >>drained
		jq -e '.universes | length == 200' drained
	}
	start_ledd
	mkfifo reports
	exec 7<>reports
	fill_reports
	mapfile -t mappings < <(seq -f 'bar=%g' 2 200)
	start_bridge ring=1 "${mappings[@]}"
	kill -USR1 "$BRIDGE"
	eventually sending 1 ff lit 1
	eventually report_has_arrived
	fill_reports
	stop_bridge
}

@test "without --json, the report is a line of counts and a line for each universe" {
	start_ledd
	FORMAT=()
	start_bridge ring=1 bar=2
	send_data 3 ff
	eventually sending 1 ff lit 1
	kill -USR1 "$BRIDGE"
	eventually sending 1 ff has_lines reports 3
	run -0 cat reports
	[[ ${lines[0]} == 'packets: '[1-9]*' data, 0 sync, '*', 1 other_universe, '*', 0 foreign' ]]
	[ "${lines[1]}" = "universe 1 follows 'desk', priority 100" ]
	[ "${lines[2]}" = 'universe 2 has no source' ]
}

@test "a report that cannot be written is an error at the exit" {
	start_ledd
	ln -s /dev/full reports
	start_bridge ring=1
	stop_bridge || true
	[ "$status" = 1 ]
	grep 'cannot write the output: No space left' bridge.log
}

@test "systemd accepts the unit, and rates its exposure at 2.0 or less" {
	sed "s|@BINDIR@|$BUILD|; s|@SYSCONFDIR@|/etc|" "$ROOT/systemd/ledd-sacn.service.in" >ledd-sacn.service
	run -0 systemd-analyze verify --recursive-errors=no --man=no ./ledd-sacn.service
	[ -z "$output" ]
	systemd-analyze security --offline=true --threshold=20 ./ledd-sacn.service
}
