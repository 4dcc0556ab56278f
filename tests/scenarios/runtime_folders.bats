#!/usr/bin/env bats
# A limit is found in the other default runtime folder. The tests have their own /run and /tmp.
# shellcheck disable=SC2016 # the inner shell expands them

load helpers

# ledctl_with ro|rw ARGUMENT...: with a read-only /run, ledctl has to use its private folder.
ledctl_with() {
	mkdir -p own-run "own-tmp/${WORK#/tmp/}" "own-tmp/${BUILD#/tmp/}"
	env -u CHIPCTL_RUNTIME_DIR WORK="$WORK" BUILD="$BUILD" unshare -rm sh -ec '
		mount --bind "$WORK" "own-tmp/${WORK#/tmp/}"
		mount --bind "$BUILD" "own-tmp/${BUILD#/tmp/}"
		mount --bind -o "$0" own-run /run
		mount --rbind own-tmp /tmp
		exec "$@"' "$1" "${ON_FAKE[@]}" "$BUILD/ledctl" -d aw21036@1 "${@:2}"
}

setup() {
	common_setup
	unshare -rm true || skip 'no mount namespaces'
	fake plug 1 aw21036 34 2000
}

@test "a user's limits are found once the system's folder has appeared" {
	ledctl_with ro config rext=2k current=5mA
	[ -e own-tmp/chipctl-0/i2c-1-34.state ]
	ledctl_with rw set 1 255
	pin_is 1 34 1 on '> 4.8 && on <= 5'
	grep -q 'rext 2k' own-run/chipctl/i2c-1-34.state
}

@test "a user who cannot write in the system's folder keeps to the limits there" {
	ledctl_with rw config rext=2k current=5mA
	ledctl_with ro set 1 255
	# Another user's resistor is not taken where it would brighten the chip.
	pin_is 1 34 1 on '> 3.8 && on <= 4'
}

# Leaves these settings in the private folder of nobody. Inside, every other user has that ID.
nobody_names() {
	[ "$EUID" = 0 ] || skip 'only root can give a folder away'
	mkdir -p own-tmp
	mkdir -m 755 own-tmp/chipctl-65534
	CHIPCTL_RUNTIME_DIR=$WORK/own-tmp/chipctl-65534 ledctl -d aw21036@1 config "$@"
	chmod a+r own-tmp/chipctl-65534/*
	chown -R 65534 own-tmp/chipctl-65534 || skip 'there is no other user'
}

@test "sudo keeps to the limits that its user has named, and takes nothing else" {
	nobody_names rext=2k current=5mA gamma=1
	SUDO_UID=65534 ledctl_with rw set 1 128
	pin_is 1 34 1 on '> 3.8 && on <= 4'
	pin_is 1 34 1 duty '< 0.3'
	[ -e own-tmp/chipctl-65534/i2c-1-34.state ]
}

@test "the settings of sudo's user cannot raise the current" {
	nobody_names rext=2k current=30mA
	SUDO_UID=65534 ledctl_with rw set 1 255
	pin_is 1 34 1 on '> 7.8 && on <= 8'
}
