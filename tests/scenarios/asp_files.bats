#!/usr/bin/env bats
# `asp assemble` and `asp disassemble`, which need no chip.
# shellcheck disable=SC2154 # $stderr and $stderr_lines are set by bats's run

load helpers

EXAMPLE=$ROOT/tests/fixtures/datasheet-example.asp
WORDS=$(printf '%s\n' 9f03 bf00 e080 3c20 c080 3c38 0002)

# refused CAUSE ARGUMENT...
refused() {
	run -2 ledctl asp "${@:2}"
	output_has "$1"
}

@test "asp assemble prints a hex word a line, from a file or stdin" {
	run -0 ledctl asp assemble "$EXAMPLE"
	[ "$output" = "$WORDS" ]
	run -0 ledctl asp assemble - <"$EXAMPLE"
	[ "$output" = "$WORDS" ]
}

@test "asp assemble -o writes big-endian words in place of a longer file" {
	seq 100 >out.bin
	run -0 ledctl asp assemble "$EXAMPLE" -o out.bin
	[ -z "$output" ]
	[ "$(od -An -tx1 out.bin | tr -d ' \n')" = 9f03bf00e0803c20c0803c380002 ]
	ledctl asp assemble "$EXAMPLE" -o - | cmp - out.bin
}

@test "asp assemble reads source as any editor saves it" {
	for encoding in UTF-8 UTF-16 UTF-16LE UTF-16BE ISO-8859-1; do
		{ echo '; grün' && cat "$EXAMPLE"; } | sed 's/$/\r/' | iconv -f UTF-8 -t "$encoding" >saved.asp
		run -0 ledctl asp assemble saved.asp
		[ "$output" = "$WORDS" ]
	done
}

@test "asp disassemble reads hex and binary alike, and its output assembles again" {
	for source in "$EXAMPLE" "$ROOT"/conf/examples/*.asp; do
		ledctl asp assemble "$source" >words.hex
		ledctl asp assemble "$source" -o words.bin
		ledctl asp disassemble words.hex -o again.asp
		ledctl asp disassemble - <words.bin | cmp - again.asp
		ledctl asp assemble again.asp | cmp - words.hex
	done
	run -0 ledctl asp disassemble - <<<"$WORDS"$'\n48fb'
	output_has 'L02:    RAMPI IN, LED1, 128'
	output_has 'wait 896 ms'
	output_has '.word 0x48fb'
}

@test "asp assemble reports every fault in order, and leaves the output file alone" {
	printf 'a: SETPMWI 0 0\nSETPWMI 20 0\na: JP a\n' >bad.asp
	echo precious >old.bin
	run -2 --separate-stderr ledctl asp assemble bad.asp -o old.bin
	[ -z "$output" ]
	[ "${#stderr_lines[@]}" = 3 ]
	[[ $stderr == "bad.asp:1: "*"'SETPWMI'?"*"bad.asp:2: "*channel*"bad.asp:3: "*"line 1" ]]
	[ "$(cat old.bin)" = precious ]
	run -2 ledctl asp assemble bad.asp -o new.bin
	[ ! -e new.bin ]
}

@test "asp refuses an empty, odd, long or unreadable program by name" {
	: >empty
	echo '; only a remark' >remark
	printf '\x9f\x03\xbf' >odd
	head -c 514 /dev/zero >long.bin
	printf '0100\n%.0s' {1..257} >long.hex
	printf '9f03\nbf0\n' >short.hex
	printf 'SETPWMI ALL, 0\n\0' >damaged
	for verb in assemble disassemble; do
		refused 'empty: the program is empty' "$verb" empty
		refused 'remark: the program is empty' "$verb" remark
		refused 'odd length of 3 bytes' "$verb" odd
		refused 'long.bin: its 257 binary words' "$verb" long.bin
		refused "long.hex:257: the program has more than the chip's 256" "$verb" long.hex
		refused "short.hex:2: 'bf0'" "$verb" short.hex
		refused 'damaged: it starts as text' "$verb" damaged
		refused 'missing: cannot open it' "$verb" missing
		refused FILE "$verb"
	done
	refused "source is for 'ledctl asp assemble'" disassemble "$EXAMPLE"
}

@test "asp assemble tells of an output that it cannot or must not write" {
	cp "$EXAMPLE" mine.asp
	refused 'would overwrite the input' assemble mine.asp -o ./mine.asp
	cmp mine.asp "$EXAMPLE"
	refused 'nowhere/out: cannot open it' assemble mine.asp -o nowhere/out
	refused 'cannot share' assemble mine.asp -o - --json
	run -1 ledctl asp assemble mine.asp -o /dev/full
	output_has 'cannot write it'
}

@test "an output that cannot be written keeps what it had, and a shorter one replaces all of it" {
	seq 1000 | tee old >out
	trap '' XFSZ
	run -1 prlimit --fsize=0 "$BUILD/ledctl" asp assemble "$EXAMPLE" -o out
	cmp old out
	ledctl asp assemble "$EXAMPLE" -o out
	[ "$(stat -c %s out)" = 14 ]
}

@test "asp assemble and disassemble answer in JSON" {
	run -0 ledctl --json asp assemble "$EXAMPLE"
	jq -e '.ok and .words[0] == 40707 and (.words | length) == 7' <<<"$output"
	run -0 ledctl --json asp disassemble - <<<"$WORDS"
	jq -e '.lines[2].label == "L02" and .lines[6] == {"address": 6, "word": 2, "label": null,
		"instruction": "JP L02", "remark": "go to L02"}' <<<"$output"
	run -2 ledctl --json asp assemble - <<<$'NOP\nJP nowhere'
	jq -e '(.ok | not) and .faults[0].file == "stdin" and .faults[0].line == 2' <<<"$output"
	run -2 ledctl --json asp disassemble missing
	jq -e '.faults[0].file == "missing" and .faults[0].line == 0' <<<"$output"
}

@test "the example of chipctl-asp(7) assembles" {
	awk '/^```/ { inside = !inside; next } inside' "$ROOT/man/chipctl-asp.7.scd" >heart.asp
	run -0 ledctl asp assemble heart.asp
	[ "${lines[*]}" = 'bf00 8001 a0c8 c0c8 3c0f a078 c078 3c32 0002' ]
}
