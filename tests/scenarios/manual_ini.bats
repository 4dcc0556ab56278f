#!/usr/bin/env bats
# The documents' INI examples are right, and ledd.ini(5) leaves nothing out.

load helpers

PAGE=$ROOT/man/ledd.ini.5.scd

# Writes each example to DOCUMENT-LINE.ini. scdoc's fences name no language, so there an example
# is a block that starts with a section, after any comments. A block that adds to a file may need
# the ones before it, and tutorial.bats runs those.
extract() {
	awk '
		/^[ \t]*```/ {
			inside = !inside
			count = split(FILENAME, parts, "/")
			file = parts[count] "-" FNR ".ini"
			kind = /```ini/ ? "ini" : FILENAME ~ /\.scd$/ ? "unknown" : "other"
			next
		}
		inside && /^; Add to / { kind = "other" }
		inside && kind == "unknown" && !/^[ \t]*(;|$)/ {
			kind = /^[ \t]*\[(ledd|device|light|scene|monitor|mqtt|button|knob)[] ]/ ? "ini" : "other"
		}
		inside && kind == "ini" { print > ("examples/" file) }
	' "$1"
}

# The quoted words of a C table, from the line that has $2 to the next empty one.
words_of() {
	sed -n "/$2/,/^$/p" "$ROOT/src/$1" | grep -o '"[a-z-]*"' | tr -d '"'
}

@test "every INI example in the manual, the README and docs passes check" {
	mkdir examples
	for document in "$ROOT"/man/*.scd "$ROOT"/README.md "$ROOT"/docs/*.md; do
		[ ! -e "$document" ] || extract "$document"
	done
	own=(examples/ledd.ini.5.scd-*.ini)
	[ "${#own[@]}" -ge 5 ]
	for example in examples/*.ini; do
		ledctl check "$example"
	done
}

@test "ledd.ini(5) has each key, effect and shipped scene" {
	mapfile -t names < <(
		words_of scene/keys.h 'define SCENE_KEYS'
		words_of config/config.c 'keys\[\] ='
		ledctl --json list | jq -r '.scenes[].name'
	)
	[ "${#names[@]}" -ge 46 ]
	for name in "${names[@]}" chip bus address current channels order; do
		grep -qF -- "*$name*" "$PAGE" || { echo "$name is missing"; return 1; }
	done
}

@test "ledd-mqtt(8) has each key of its section" {
	mapfile -t names < <(words_of config/mqtt.c 'keys\[\] =')
	[ "${#names[@]}" -ge 8 ]
	for name in "${names[@]}"; do
		grep -qF -- "*$name*" "$ROOT/man/ledd-mqtt.8.scd" || { echo "$name is missing"; return 1; }
	done
}
