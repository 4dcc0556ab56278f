#!/usr/bin/env bats
# What is built, and the demo.

load helpers

needed_by() {
	objdump -p "$1" | awk '$1 == "NEEDED" && $2 !~ /^(lib(a|ub)san|ld-linux)/ { sub(/\.so.*/, "", $2); print $2 }' | sort | xargs
}

release() {
	sed -n 's/^VERSION := //p' "$ROOT/Makefile"
}

# private_symbols --defined-only|--undefined-only FILE...
private_symbols() {
	nm -D "$@" | sed -n 's/.* \([^ @]*\)@@\?CHIPCTL_PRIVATE_.*/\1/p' | sort -u
}

version_nodes() {
	nm -D --defined-only "$BUILD/libchipctl.so" | awk '$2 == "A" { print $3 }' | sort
}

# Builds ./program against a stand-in for the library of release $1.
link_against_release() {
	local name

	name=$(private_symbols --defined-only "$BUILD/libchipctl.so" | head -n 1)
	echo "CHIPCTL_PRIVATE_$1 { global: $name; };" >stand-in.sym
	echo "void $name(void) {}" |
		cc -shared -fPIC -x c - -o stand-in.so -Wl,-soname,libchipctl.so.1,--version-script=stand-in.sym
	cat >program.c <<-END
		#include <stdio.h>
		void $name(void);
		int main(int count, char **words) { puts("started"); if (count > 1) $name(); }
	END
	cc -o program program.c stand-in.so -Wl,-rpath,"$BUILD"
}

@test "libchipctl has its soname, and needs only libc, libm and libi2c" {
	objdump -p "$BUILD/libchipctl.so" | grep -E 'SONAME +libchipctl\.so\.1$'
	[ "$(needed_by "$BUILD/libchipctl.so")" = 'libc libi2c libm' ]
}

@test "libsystemd is the services' alone" {
	[[ $(needed_by "$BUILD/ledd") == *libchipctl*libinih*libsystemd* ]]
	[[ $(needed_by "$BUILD/ledctl") == *libchipctl* ]]
	[[ $(ldd "$BUILD/ledctl") != *libsystemd* ]]
}

@test "the public symbols are the header's functions, and all others are marked private" {
	nm -D --defined-only "$BUILD/libchipctl.so" | awk '$2 != "A" { print $3 }' >exported
	run -1 grep -vE '^chipctl_[a-z0-9_]+@@CHIPCTL_(1|2|PRIVATE_[0-9.]+)$' exported
	cc -E -P "$ROOT/src/chipctl.h" | grep -oE '\bchipctl_[a-z0-9_]+\(' | tr -d '(' | sort -u >declared
	sed -n 's/@@CHIPCTL_[12]$//p' exported | sort | diff - declared
}

@test "the private symbols' version carries the release" {
	[ "$(version_nodes | grep PRIVATE)" = "CHIPCTL_PRIVATE_$(release)" ]
}

@test "a program that was linked against another release's private symbols fails at load" {
	link_against_release "$(release)"
	run -0 "${ON_FAKE[@]}" ./program
	[ "$output" = started ]
	link_against_release 0.0.1
	run -1 "${ON_FAKE[@]}" ./program
	output_has "CHIPCTL_PRIVATE_0.0.1' not found"
	[[ $output != *started* ]]
}

@test "ledctl or ledd uses each private symbol" {
	private_symbols --undefined-only "$BUILD/ledctl" "$BUILD/ledd" >used
	[ -s used ]
	private_symbols --defined-only "$BUILD/libchipctl.so" | diff - used
}

@test "the list of exports names each one, with no wildcard and no stale name" {
	cc -E -P -x c "$ROOT/src/lib/libchipctl.sym.in" | tr -d ' \t\n' | grep -oP 'global:\K.*?(?=local:|})' |
		tr ';' '\n' | grep . | sort >listed
	nm -D --defined-only "$BUILD/libchipctl.so" | awk '$2 != "A" { sub(/@.*/, "", $3); print $3 }' | sort |
		diff listed -
}

@test "the demo ends by itself, in colour on a terminal and in hex without, and leaves nothing" {
	mkdir temporary
	export TMPDIR=$WORK/temporary
	unset NO_COLOR
	timeout 60 script -qec "'$ROOT/scripts/demo' '$BUILD'" /dev/null </dev/null >coloured 3>&- &
	run -0 timeout 60 "$ROOT/scripts/demo" "$BUILD" </dev/null
	wait $!
	grep -qE $'\e\\[[34]8;[25];' coloured
	[[ $output != *$'\e'* ]]
	grep -qE '^ring .*0000[1-9a-f]' <<<"$output"
	grep -E '^cpu: cpu reads [0-9.]+%; shows meter at' <<<"$output"
	output_has 'Try next'
	[ -z "$(ls -A temporary)" ]
}

@test "missing packages are named and installed, through sudo for a user, and no others" {
	# This folder is the whole PATH, so the real apt-get is out of reach.
	mkdir bin
	ln -s "$(command -v grep)" bin/
	stand_in() {
		printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
		chmod +x "bin/$1"
	}
	stand_in dpkg-query 'case "$*" in *present) echo installed ;; *removed) echo config-files ;;
		*Provides*) echo "installed, provided (= 1), other,"; echo "config-files, absent," ;; esac'
	stand_in id 'echo 1000'
	stand_in sudo 'echo "$*" >>calls'
	run -0 env PATH="$WORK/bin" "$ROOT/scripts/need-packages" present provided other
	run -0 env PATH="$WORK/bin" "$ROOT/scripts/need-packages" --check present
	run -1 env PATH="$WORK/bin" "$ROOT/scripts/need-packages" --check present absent
	output_has 'apt-get install --no-install-recommends absent'
	[ ! -e calls ]
	run -0 env PATH="$WORK/bin" "$ROOT/scripts/need-packages" removed present absent
	output_has ': removed absent'
	grep 'apt-get install .* removed absent$' calls
	rm bin/sudo
	run -1 env PATH="$WORK/bin" "$ROOT/scripts/need-packages" absent
	output_has 'As root, run: apt-get install absent'
}

@test "make check names each missing tool, and stops before it builds or installs anything" {
	run -2 env -i PATH="$PATH" make -s -C "$ROOT" check BUILD="$WORK/build" \
		CHECK_COMMANDS='sh absent-tool' CHECK_HEADERS='stdio.h absent.h'
	output_has $'missing: absent-tool <absent.h>\n'
	[ ! -e build ]
}

@test "Debian's symbols file has the library's versions, and the programs need their own library" {
	sed -n 's/^ (symver)\([^ ]*\) .*/\1/p' "$ROOT/debian/libchipctl1.symbols" | sort | diff - <(version_nodes)
	grep -Fx " (symver)CHIPCTL_PRIVATE_$(release) $(release)" "$ROOT/debian/libchipctl1.symbols"
	# shellcheck disable=SC2016 # dpkg expands it
	sed -n '/^Package: chipctl$/,/^$/p' "$ROOT/debian/control" | grep '^Depends:' |
		grep -F 'libchipctl1 (= ${binary:Version})'
}

@test "the Debian packages have the programs' version" {
	[[ $(head -n 1 "$ROOT/debian/changelog") == "chipctl ($("$BUILD/ledctl" --version | cut -d ' ' -f 2)) "* ]]
}
