# shellcheck shell=bash
# For the scenarios on ledd-mqtt; load it after helpers. The broker is a mosquitto on 127.0.0.1.

PASSWORD='pa ss;#“wörd'

setup() {
	common_setup
	BRIDGE=
	[ -e "$BUILD/ledd-mqtt" ] || skip 'ledd-mqtt is not built'
	command -v mosquitto mosquitto_passwd >/dev/null || skip 'mosquitto is not installed'
	unset CREDENTIALS_DIRECTORY
	# The bridge logs in on $PORT, and the stand-in uses $OPEN_PORT. Both lie below the ports
	# that the kernel hands out, so that no other test takes one while the broker is down.
	read -r PORT OPEN_PORT < <(python3 -c 'import random, socket
free = (p for p in random.sample(range(10000, 30000), 99) if socket.socket().connect_ex(("127.0.0.1", p)))
print(next(free), next(free))')
	echo "$PASSWORD" >password
	mosquitto_passwd -c -b passwords ledd "$PASSWORD"
	printf '%s\n' 'per_listener_settings true' "user $(id -un)" 'set_tcp_nodelay true' \
		"listener $OPEN_PORT 127.0.0.1" 'allow_anonymous true' \
		"listener $PORT 127.0.0.1" "password_file $WORK/passwords" >mosquitto.conf
	fake plug 1 aw21036 34
	fake plug 2 aw21024 30
	cat >ledd.ini <<-END
		[ledd]
		health-interval = 100ms
		[device top]
		chip = aw21036
		bus = 1
		[device side]
		chip = aw21024
		bus = 2
		[light ring]
		channels = top:1-6
		[light Küche]
		channels = side:1-3
		[light power]
		channels = top:7
		order = mono
		[light desk]
		channels = top:8-9
		order = wc
		white = 3000K 6000K
		[mqtt]
		host = 127.0.0.1
		port = $PORT
		user = ledd
		password-file = $WORK/password
	END
}

teardown() {
	local result=0

	[ -z "$BRIDGE" ] || stop_bridge || result=1
	tail -n 30 bridge.log broker.log 2>/dev/null
	if grep -s . breaches || grep -sF "$PASSWORD" bridge.log; then
		result=1
	fi
	common_teardown && return $result
}

# Starts a program without the fake, which would slow it or bring a sanitizer into it.
start_tool() {
	"$@" 3>&- &
	PID=$!
	STARTED+=("$PID")
}

# end_process PID [SIGNAL]
end_process() {
	kill "-${2:-TERM}" "$1"
	reap "$1"
}

start_broker() {
	: >broker.log
	start_tool mosquitto -c mosquitto.conf 2>broker.log
	# shellcheck disable=SC2034 # for the scenarios
	BROKER=$PID
	eventually grep -q running broker.log
}

# shellcheck disable=SC2120 # the prefix is optional
start_home_assistant() {
	rm -f entities.json
	start_tool "$BATS_TEST_DIRNAME/home_assistant.py" "$OPEN_PORT" run "$@"
	# shellcheck disable=SC2034 # for the scenarios
	HOME_ASSISTANT=$PID
}

start_bridge() {
	: >bridge.log
	start_tool "$BUILD/ledd-mqtt" --config ledd.ini --socket "$LEDCTL_SOCKET" 2>bridge.log
	BRIDGE=$PID
}

# shellcheck disable=SC2154 # set by reap
stop_bridge() {
	end_process "$BRIDGE"
	BRIDGE=
	return "$status"
}

start_all() {
	start_broker
	start_home_assistant
	start_ledd
	start_bridge
	all_are_available
}

entities_are() {
	json_is "$1" "$(cat entities.json)"
}

# Spares the CPU, since jq is slow to start.
new_entities_are() {
	local entities

	read -r entities <entities.json
	[ "$entities" != "$JUDGED" ] || { echo "they are: $entities" && return 1; }
	JUDGED=$entities
	json_is "$1" "$entities"
}

# shows '.ring.state == "ON"': waits until that is true of the stand-in's entities.
shows() {
	JUDGED=
	eventually new_entities_are "$1"
}

all_are_available() {
	shows 'length == 4 and all(.available and .state)'
}

home_assistant() {
	"$BATS_TEST_DIRNAME/home_assistant.py" "$OPEN_PORT" "$@"
}

# call NAME PAYLOAD
call() {
	home_assistant call "$@"
}

# publish TOPIC [retain]: a message for each line of the input.
publish() {
	home_assistant publish "$@"
}

# config_of LIGHT KEY
config_of() {
	jq -r ".[\"$1\"].config.$2" entities.json
}

logs() {
	eventually grep -F -- "$1" bridge.log
}
