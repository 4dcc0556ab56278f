#!/usr/bin/env bats
# The systemd units, as far as they can be tried without systemd; tests/system does the rest.

load helpers
load install

setup() {
	common_setup
	install_here
	UNITS=$WORK/usr/lib/systemd/system
	EXAMPLES=$WORK/usr/share/chipctl/examples
}

@test "systemd has nothing to say about any unit or example" {
	run -0 systemd-analyze verify --recursive-errors=no --man=no \
		"$UNITS"/* "$EXAMPLES"/*.{service,timer}
	[ -z "$output" ]
}

@test "no service has an exposure above 2.0" {
	for unit in "$UNITS"/*.service; do
		systemd-analyze security --offline=true --threshold=20 "$unit"
	done
}

@test "the boot example leaves each chip breathing, and returns" {
	read -ra command < <(sed -n 's/^ExecStart=//p' "$EXAMPLES/led-boot.service")
	for each in "${DATASHEET_CHIPS[@]}"; do
		write_ring "$each"
		"${ON_FAKE[@]}" timeout 20 "${command[@]}"
		eventually pin_is 1 "${each#*:}" 3 peak '> 1'
		pin_is 1 "${each#*:}" 1 peak '== 0'
	done
}
