#!/usr/bin/env bats
# docs/chips.md keeps up with the drivers.

load helpers

@test "every setting of every chip has a row" {
	for each in "${CHIPS[@]}"; do
		ledctl -d "${each%:*}@sim" config | cut -d ' ' -f 1
	done | sort -u >keys
	grep -qx pwm-bits keys
	sed '/^## Orders/,$d' "$ROOT/docs/chips.md" | grep '^|' | tr '`' '\n' | sort -u >named
	run -0 comm -23 keys named
	[ -z "$output" ]
}

@test "every guess that a row names is explained" {
	grep -oE '\bG[0-9]+\b' "$ROOT/docs/chips.md" | sort -u >named
	grep -oP '^\| \KG[0-9]+' "$ROOT/docs/chips.md" | sort | diff named -
}
