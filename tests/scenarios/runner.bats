#!/usr/bin/env bats
# tests/run, on shell scripts in the place of unit programs.

load helpers

# program NAME LINE...
program() {
	mkdir -p built
	printf '%s\n' '#!/bin/sh' "${@:2}" >"built/$1"
	chmod +x "built/$1"
}

@test "files run side by side, and are reported in order" {
	mkfifo meeting
	program first "timeout 10 cat '$WORK/meeting'"
	program second "echo 'ok 1 - met' | timeout 10 tee '$WORK/meeting'" "echo 'ok 2 - other # skip'"
	program third "echo 'ok 1'"
	JOBS=2 run -0 "$ROOT/tests/run" "$WORK/built" first.c second.c third.c
	[ "$(grep -o '^[a-z]*\.c' <<<"$output" | xargs)" = 'first.c second.c third.c' ]
	[ "${lines[-1]}" = '3 passed, 0 failed, 1 skipped' ]
}

@test "JOBS=1 runs one file at a time, and JOBS=0 is refused" {
	program first "echo 'ok 1'"
	program second "grep -q '^# ended' '$WORK/built/tests/results/first.c.tap' && echo 'ok 1'"
	JOBS=1 run -0 "$ROOT/tests/run" "$WORK/built" first.c second.c
	JOBS=0 run -2 "$ROOT/tests/run" "$WORK/built" first.c
	output_has 'JOBS must be a number'
}

@test "a failed test, a bad exit status and a missing program each fail the run" {
	program good "echo 'ok 1'"
	program failing "echo 'not ok 1 - wrong'" 'exit 1'
	program leaking "echo 'ok 1'" "printf 'a leak'" 'exit 99'
	run -1 "$ROOT/tests/run" "$WORK/built" failing.c leaking.c missing.c good.c
	output_has 'a leak'
	[ "${lines[-1]}" = '2 passed, 3 failed, 0 skipped' ]
}
