#!/usr/bin/env bats
# The manual is complete, and its examples work.
# shellcheck disable=SC2030,SC2031,SC2034 # each test sets WORDS for itself, and LEDD for the teardown

load helpers
load page_examples

# page_has PAGE WORD...: each stands in bold.
page_has() {
	local page=$1 word
	shift
	[ $# -gt 0 ]
	for word in "$@"; do
		grep -qE -- "(^|[^[:alnum:]-])\*$word(\*| |=)" "$ROOT/man/$page.scd" ||
			{ echo "$page lacks $word"; return 1; }
	done
}

completions() {
	mapfile -t WORDS < <("$BUILD/ledctl" --complete "$@" | tr -d '=')
}

@test "ledctl(1) has every command, option, verb and flag" {
	completions ''
	page_has ledctl.1 "${WORDS[@]}"
	completions --
	page_has ledctl.1 "${WORDS[@]}"
	for command in reg asp; do
		completions "$command" ''
		page_has ledctl.1 "${WORDS[@]/#/$command }"
	done
	mapfile -t WORDS < <(sed -n '/names\[\] = {/,/}/p' "$ROOT/src/lib/device/about.c" | grep -oP '"\K[a-z-]+(?=")')
	page_has ledctl.1 "${WORDS[@]}"
}

@test "chipctl-settings(7) has every setting of every chip, and its examples work" {
	for each in "${CHIPS[@]}"; do
		completions -d "${each%:*}@sim" config ''
		page_has chipctl-settings.7 "${WORDS[@]}"
	done
	run_examples "$ROOT/man/chipctl-settings.7.scd"
}

@test "ledd-protocol(7) has every request" {
	mapfile -t WORDS < <(grep -oP '^\t\{"\K[a-z]+(?=", \{OPERANDS_)' "$ROOT/src/protocol/verbs.c")
	[ "${#WORDS[@]}" -ge 18 ]
	page_has ledd-protocol.7 "${WORDS[@]}"
}

@test "ledd(8) has every option" {
	mapfile -t WORDS < <("$BUILD/ledd" --help | grep -oE -- '--[a-z]+' | sort -u)
	page_has ledd.8 "${WORDS[@]}"
}

@test "libchipctl(3) has every exported function" {
	mapfile -t WORDS < <(nm -D --defined-only "$BUILD/libchipctl.so" | grep -oP '\w+(?=@@CHIPCTL_\d+$)')
	page_has libchipctl.3 "${WORDS[@]}"
}

@test "the examples of ledctl(1) work" {
	run_examples "$ROOT/man/ledctl.1.scd"
}

@test "the example of ledd(8) works" {
	unset LEDCTL_SOCKET LEDCTL_CONFIG
	sed -n '/^# EXAMPLES/,/^# /s/^\$ //p' "$ROOT/man/ledd.8.scd" |
		sed "s|/usr/share/chipctl/examples|$ROOT/conf/examples|" >example
	read -ra daemon < <(head -n 1 example | tr -d '&')
	in_background "$BUILD/${daemon[0]}" "${daemon[@]:1}" 2>ledd.log
	LEDD=$PID
	eventually grep -q ready ledd.log
	run -0 env PATH="$BUILD:$PATH" sh -e <(tail -n +2 example)
	[[ ${lines[0]} == 'ring 0000'* ]]
}
