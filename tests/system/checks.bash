# shellcheck shell=bash
# What the checks are written with. Bats would take minutes on an emulated CPU.

TRACE=/sys/kernel/tracing/trace

# Runs a function, which ends at its first failing command, and prints a verdict with its name.
check() {
	(set -ex; "$1") >/tmp/check.log 2>&1
	# shellcheck disable=SC2181 # set -e does not apply within a condition
	if [ $? = 0 ]; then
		echo "ok ${1//_/ }"
	else
		echo "not ok ${1//_/ }"
		{ tail -n 40 /tmp/check.log; journalctl -b -q -n 15 -u 'led*'; } | sed 's/^/# /'
	fi
}

eventually() {
	local deadline=$((SECONDS + 60))

	until "$@"; do
		((SECONDS < deadline)) || return
		sleep 0.2
	done
}

# fails_with STATUS TEXT COMMAND...
fails_with() {
	local status=0 output

	output=$("${@:3}" 2>&1) || status=$?
	[ "$status" = "$1" ] && [[ $output == *"$2"* ]]
}

as() {
	setpriv --reuid "$1" --regid "$1" --init-groups "${@:2}"
}

property() {
	systemctl show --value -p "$1" ledd.service
}

# Fails if there is none, since systemd's 0 would make kill signal the checks themselves.
main_pid() {
	property MainPID | grep -vx 0
}

# Clears the count of starts first, which the checks would soon take to systemd's limit.
restart() {
	systemctl reset-failed
	systemctl restart ledd.service
}

runs_again_after() {
	[ "$(property MainPID)" != "$1" ] && [ "$(property ActiveState)" = active ]
}

# The writes that the kernel has seen, as in "34 01 ff 80": address, register and data.
kernel_writes() {
	sed -nE 's/.*smbus_write: i2c-0 a=0(..) f=0000 c=(.?.) I2C_BLOCK_DATA l=[0-9]+ \[..-(.*)\]/\1 \2 \3/p' "$TRACE" |
		sed -E 's/-/ /g; s/^(.. )(. )/\10\2/'
}

# pixel_is '0xff 0x00 0x00': the first three levels in the AW21036 at 0x34.
pixel_is() {
	[ "$(for register in 1 2 3; do busybox i2cget -y 0 0x34 "$register"; done | xargs)" = "$1" ]
}

# drop_in LINE...: adds to the unit's [Service], until it is called again.
drop_in() {
	mkdir -p /etc/systemd/system/ledd.service.d
	printf '%s\n' '[Service]' "$@" >/etc/systemd/system/ledd.service.d/test.conf
	systemctl daemon-reload
	restart
}
