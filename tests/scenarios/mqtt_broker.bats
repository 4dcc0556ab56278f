#!/usr/bin/env bats
# ledd-mqtt and a broker that fails it after all.

load helpers
load mqtt

start_odd_broker() {
	start_tool "$BATS_TEST_DIRNAME/odd_broker.py" "$PORT" "$1" >logins
	eventually grep -q listening logins
}

needs_plain_memory() {
	[[ $(ldd "$BUILD/ledd-mqtt") != *lib[at]san* ]] || skip 'a sanitizer has memory of its own'
}

stays_small() {
	awk '/^VmHWM/ { print; exit $2 > 20000 }' "/proc/$BRIDGE/status"
}

@test "a broker that hangs up after each login gets growing pauses, and the log stays short" {
	start_odd_broker drop
	start_bridge
	eventually has_lines logins 4
	awk 'NR == 3 { second = $1 } NR == 4 { exit $1 - second < 2 }' logins
	logs 'it has closed the connection after each login'
	[ "$(grep -c 'the broker' bridge.log)" = 3 ]
}

@test "an address that does not answer is given up on" {
	start_odd_broker full
	start_bridge
	logs "port $PORT: Connection timed out"
}

@test "a denied topic is named once, and published as soon as it is allowed" {
	printf '%s\n' 'user ledd' 'topic readwrite homeassistant/#' >acl
	echo "acl_file $WORK/acl" >>mosquitto.conf
	start_broker
	start_home_assistant
	start_ledd
	start_bridge
	logs 'the broker refuses ledd/'
	logs 'Not authorized'
	echo 'topic readwrite ledd/#' >>acl
	kill -HUP "$BROKER"
	all_are_available
	run -1 grep lost bridge.log
}

@test "a frozen broker is told as that" {
	start_all
	kill -STOP "$BROKER"
	ledctl set ring red
	logs "lost the broker at 127.0.0.1, port $PORT: it does not answer"
	kill -CONT "$BROKER"
	shows '.ring | .available and .state == "ON"'
}

@test "a retained command of 100 MB costs neither memory nor the connection" {
	needs_plain_memory
	start_all
	head -c 100000000 /dev/zero | publish "$(config_of ring command_topic)" retain
	call power '{"state": "ON"}'
	shows '.power.state == "ON"'
	stays_small
	run -1 grep lost bridge.log
}

@test "a broker without MQTT 5 is used too, and its message of 100 MB only ends the connection" {
	needs_plain_memory
	start_odd_broker huge
	start_bridge
	logs 'connected to the broker'
	logs 'it sends more than there is memory for'
	stays_small
}

# The resolver is replaced, so that no name server is asked.
start_bridge_with_resolver() {
	cc -shared -fPIC -o resolver.so -x c - <<-END
		#include <netdb.h>
		#include <stdio.h>
		#include <unistd.h>
		int getaddrinfo(const char *n, const char *s, const struct addrinfo *h, struct addrinfo **r)
		{ fputs("looking up\n", stderr); $1 }
	END
	: >bridge.log
	start_tool env "${ON_FAKE[1]} $WORK/resolver.so" "$BUILD/ledd-mqtt" --config ledd.ini \
		--socket "$LEDCTL_SOCKET" 2>bridge.log
	BRIDGE=$PID
}

@test "a name that is unknown is told as that" {
	start_bridge_with_resolver 'return EAI_NONAME;'
	logs "port $PORT: Name or service not known"
}

@test "a lookup that never ends holds up neither ledd's link nor a signal" {
	start_bridge_with_resolver 'for (;;) pause();'
	logs 'looking up'
	start_ledd
	logs 'connected to ledd'
	stop_bridge
}
