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
		"$UNITS"/* "$EXAMPLES"/*.service
	[ -z "$output" ]
}

@test "no service has an exposure above 2.0" {
	for unit in "$UNITS"/*.service; do
		systemd-analyze security --offline=true --threshold=20 "$unit"
	done
}

@test "the boot example leaves each chip blue, breathing if it can, and returns" {
	command=$(sed -n 's/^ExecStart=//p' "$EXAMPLES/led-boot.service")
	for each in "${CHIPS[@]}"; do
		write_ring "$each"
		"${ON_FAKE[@]}" timeout 20 sh -c "$command"
		eventually pin_is 1 "${each#*:}" 3 peak '> 1'
		[[ " ${ENGINE_CHIPS[*]} " != *" $each "* ]] ||
			json_is '.lights[0].scene == "breathe"' "$(ledctl --json status)"
		pin_is 1 "${each#*:}" 1 peak '== 0'
	done
}
