#!/usr/bin/env bats
# How ledd-mqtt starts and logs in: options, the password and TLS.
# shellcheck disable=SC2030,SC2031 # each test has an environment of its own

load helpers
load mqtt

# make_certificate NAME SUBJECT_ALT_NAME: one that signs itself.
make_certificate() {
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 \
		-subj "/CN=$1" -addext "subjectAltName=$2" -keyout "$1.key" -out "$1.pem" 2>/dev/null
}

# start_tls_broker SUBJECT_ALT_NAME
start_tls_broker() {
	command -v openssl >/dev/null || skip 'openssl is not installed'
	make_certificate broker "$1"
	printf '%s\n' "certfile $WORK/broker.pem" "keyfile $WORK/broker.key" >>mosquitto.conf
	start_broker
}

is_turned_away() {
	start_bridge
	logs "cannot connect to the broker at 127.0.0.1, port $PORT: "
	logs "$1"
	stop_bridge
	run -1 grep -F "u'ledd'" broker.log
}

refuses_to_start() {
	run -2 timeout 10 "$BUILD/ledd-mqtt" --config ledd.ini --socket "$LEDCTL_SOCKET"
	output_has "$1"
	[[ $output != *"$PASSWORD"* ]]
}

@test "over TLS, with the broker's name in its certificate, a command reaches the light" {
	start_tls_broker DNS:localhost
	sed -i 's/^host = .*/host = localhost/' ledd.ini
	echo "ca-file = $WORK/broker.pem" >>ledd.ini
	start_home_assistant
	start_ledd
	start_bridge
	all_are_available
	grep -F "u'ledd'" broker.log
	printf '{"state": "ON", "brightness": %d}\n' {1..50} | publish "$(config_of power command_topic)"
	shows '.power.brightness == 50'
	lit_pins_are 1 34 7
}

@test "TLS refuses a certificate for another name" {
	start_tls_broker DNS:other.example
	echo "ca-file = $WORK/broker.pem" >>ledd.ini
	is_turned_away 'host name verification failed'
}

@test "TLS refuses a certificate that neither the system nor ca-file vouches for" {
	start_tls_broker IP:127.0.0.1
	echo 'tls = yes' >>ledd.ini
	is_turned_away 'certificate verify failed'
	SSL_CERT_FILE=$WORK/broker.pem start_bridge
	logs 'connected to the broker'
	stop_bridge

	: >broker.log
	make_certificate other IP:127.0.0.1
	echo "ca-file = $WORK/other.pem" >>ledd.ini
	SSL_CERT_FILE=$WORK/broker.pem is_turned_away 'certificate verify failed'
}

@test "TLS on one side alone is told as a likely cause" {
	start_tls_broker IP:127.0.0.1
	is_turned_away 'do port and tls in [mqtt] suit the broker?'
	PORT=$OPEN_PORT
	sed -i "s/^port = .*/port = $PORT\ntls = yes/" ledd.ini
	is_turned_away 'do port and tls in [mqtt] suit the broker?'
}

@test "a wrong password is told as that, and not logged" {
	start_broker
	echo "$PASSWORD?" >password
	is_turned_away 'Not authorized'
}

@test "the password may come from an editor on Windows, or from a systemd credential" {
	start_broker
	printf '\xef\xbb\xbf%s\r\n' "$PASSWORD" >password
	start_bridge
	logs 'connected to the broker'
	stop_bridge

	sed -i '/^password-file/d' ledd.ini
	printf %s "$PASSWORD" >mqtt-password
	CREDENTIALS_DIRECTORY=$WORK start_bridge
	logs 'connected to the broker'
}

@test "a broker that takes the connection and says nothing is given up on" {
	start_tool socat -u "TCP-LISTEN:$PORT,bind=127.0.0.1,reuseaddr" /dev/null
	start_bridge
	logs 'it does not answer the login'
}

@test "a fault in [mqtt] or in a file that it names ends it at once, with the cause" {
	echo "ca-file = $WORK/absent.pem" >>ledd.ini
	refuses_to_start "ca-file: cannot read $WORK/absent.pem"
	sed -i '$d' ledd.ini
	echo >password
	refuses_to_start 'is empty'
	echo "$PASSWORD" | iconv -f UTF-8 -t UTF-16 >password
	refuses_to_start 'is not UTF-8 text'
	rm password
	refuses_to_start "the password in $WORK/password"
	echo "password = $PASSWORD" >>ledd.ini
	refuses_to_start 'ledd.ini:25: everybody can read this file'
	run -2 ledctl check
	output_has 'ledd.ini:25: everybody can read this file'
	: >ledd.ini
	refuses_to_start 'has no [mqtt] section'
}

@test "the manual has every option, and nothing else links libmosquitto" {
	for word in $("$BUILD/ledd-mqtt" --help | grep -oE -- '--[a-z]+'); do
		grep -F -- "*$word*" "$ROOT/man/ledd-mqtt.8.scd"
	done
	ldd "$BUILD/ledd-mqtt" | grep libmosquitto
	[[ $(ldd "$BUILD"/{ledctl,ledd,libchipctl.so}) != *libmosquitto* ]]
}

@test "check tells of a file that the service cannot see or read" {
	sed -i '/^password-file/d' ledd.ini
	echo 'ca-file = /home/pi/ca.crt' >>ledd.ini
	run -0 ledctl check ledd.ini
	output_has 'warning: ca-file: ledd-mqtt.service cannot see /home/'
	install -m 600 /dev/null ca.crt
	sed -i "s|/home/pi|$WORK|" ledd.ini
	run -0 ledctl check ledd.ini
	output_has 'who cannot read it'
	sed -i "s|$WORK/ca.crt|/etc/ledd/ca.crt|" ledd.ini
	run -0 ledctl check ledd.ini
	[[ $output != *'warning: ca-file'* ]]
}
