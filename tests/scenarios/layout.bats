#!/usr/bin/env bats
# scripts/check-layout and the Makefile, on small made-up trees.

load helpers
load install

# write_source FILE FUNCTION [CALLED...]
write_source() {
	local file=$1 name=$2 called sum=0

	shift 2
	mkdir -p "${file%/*}"
	for called in "$@"; do
		sum+=" + $called()"
	done
	printf 'int %s(void);\n' "$name" "$@" >"$file"
	echo "int $name(void) { return $sum; }" >>"$file"
}

# write_include FILE HEADER, where HEADER is a path from the top of the tree.
write_include() {
	mkdir -p "${1%/*}" "${2%/*}"
	touch "$2"
	echo "#include \"${2#src/}\"" >>"$1"
}

check_layout() {
	local source

	[ -e src/util/base.c ] || write_source src/util/base.c base
	find src cli daemon -name '*.c' 2>/dev/null | while read -r source; do
		mkdir -p "obj/${source%/*}"
		[ -e "obj/${source%.c}.o" ] || cc -c -o "obj/${source%.c}.o" "$source"
	done
	"$ROOT/scripts/check-layout" obj
}

@test "a tree that points one way passes, with subfolders that the script does not know" {
	write_source cli/new/main.c main request exported help
	write_source cli/help.c help
	write_source daemon/ledd/main.c main help
	write_source daemon/ledd/help.c help
	write_source src/protocol/new/request.c request base
	write_source src/lib/new/open.c exported driver transfer
	write_source src/lib/chips/new/driver.c driver base
	write_source src/lib/bus/transfer.c transfer model
	write_source src/lib/sim/model.c model
	write_include cli/common/app.h src/lib/client/client.h
	write_include cli/common/app.h src/asp/asp.h
	write_include src/scene/color.h src/lib/private.h
	write_include src/lib/private.h src/chipctl.h
	mkdir -p tests/unit/{cli/new,lib/chips}
	touch tests/unit/{cli/new,lib/chips}/test_it.c
	run -0 check_layout
	[ -z "$output" ]
}

@test "each include against the order is named" {
	pairs=(
		src/protocol/a.h:cli/b.h src/layers/a.h:src/protocol/b.h src/output/deep/a.h:src/layers/b.h
		src/config/a.h:src/output/b.h src/scene/a.h:src/config/b.h src/lib/a.h:src/scene/b.h
		src/util/a.h:src/chipctl.h src/asp/a.h:src/scene/b.h src/asp/a.h:src/lib/client/b.h
		cli/a.h:daemon/ledd/b.h daemon/ledd/a.h:cli/b.h cli/a.h:tests/rig/b.h
		cli/a.h:src/lib/device/b.h src/scene/a.h:src/lib/chips/b.h src/output/a.h:src/lib/bus/b.h
		cli/a.h:src/lib/sim/b.h cli/a.h:src/lib/new/b.h src/lib/a.h:src/lib/device/b.h
		src/lib/client/a.h:src/lib/bus/b.h src/lib/device/a.h:src/lib/client/b.h
		src/lib/chips/a.h:src/lib/device/b.h src/lib/bus/a.h:src/lib/device/b.h
		src/lib/device/a.h:src/lib/light/b.h src/lib/light/a.h:src/lib/actions/b.h
		src/lib/sim/a.h:src/lib/chips/b.h src/lib/chips/a.h:src/lib/sim/b.h
	)
	for pair in "${pairs[@]}"; do
		write_include "${pair%:*}" "${pair#*:}"
	done
	run -1 check_layout
	for pair in "${pairs[@]}"; do
		grep -E "^${pair%:*}:[0-9]+: includes ${pair#*:}, " <<<"$output"
	done
	[ ${#lines[@]} = ${#pairs[@]} ]
}

@test "an include is found however it is written" {
	mkdir -p src/{scene,config}
	touch src/config/b.h
	printf '%s\n' '#include "../config/b.h"' ' # include <config/b.h>' >src/scene/a.h
	run -1 check_layout
	output_has 'src/scene/a.h:1: includes src/config/b.h, but src/scene may not use src/config'
	output_has 'src/scene/a.h:2: includes src/config/b.h'
}

@test "a call against the order is named, also without an include" {
	write_source src/output/low.c low high
	write_source src/layers/high.c high
	write_source src/lib/sim/model.c model driver
	write_source src/lib/chips/driver.c driver
	write_source src/util/text.c text driver
	run -1 check_layout
	output_has 'src/output/low.c: calls high in src/layers/high.c, but src/output may not use src/layers'
	output_has 'src/lib/sim/model.c: calls driver in src/lib/chips/driver.c'
	output_has 'src/util/text.c: calls driver in src/lib/chips/driver.c'
	[ ${#lines[@]} = 3 ]
}

@test "a circle across a folder and its subfolder is named, with a symbol for each edge" {
	write_source cli/app.c app command
	write_source cli/commands/command.c command app base
	run -1 check_layout
	[ "$output" = 'calls go in a circle across cli and cli/commands:
    cli/app.c -> cli/commands/command.c (command)
    cli/commands/command.c -> cli/app.c (app)' ]
}

@test "a circle in one folder may have three files, but not four" {
	write_source src/layers/a.c a b
	write_source src/layers/b.c b c
	write_source src/layers/c.c c a d
	write_source src/layers/d.c d
	run -0 check_layout
	write_source src/layers/d.c d a
	rm obj/src/layers/d.o
	run -1 check_layout
	output_has 'src/layers: calls go in a circle of 4 files'
	output_has 'src/layers/d.c -> src/layers/a.c (a)'
}

@test "a folder may have 20 sources, but not 21" {
	for number in {1..20}; do
		write_source "src/scene/f$number.c" "f$number"
	done
	touch src/scene/header.h
	run -0 check_layout
	write_source src/scene/f21.c f21
	run -1 check_layout
	[ "$output" = 'src/scene: has 21 sources, and the limit is 20' ]
}

@test "a folder with no place in the order, a test folder with no subject and a missing object fail" {
	write_source src/extra/a.c a
	mkdir -p tests/unit/show
	touch tests/unit/show/test_it.c
	run -1 check_layout
	output_has 'src/extra: has files, but no place in the order'
	output_has 'tests/unit/show: there is no folder src/show or show'
	rm obj/src/extra/a.o
	run -1 "$ROOT/scripts/check-layout" obj
	output_has 'run make first'
}

# The real Makefile, on a library and programs of a few lines.
write_project() {
	mkdir -p conf tests
	sed '1i WITH_MQTT := no' "$ROOT/Makefile" >Makefile
	cp "$ROOT/tests/tests.mk" tests
	touch conf/shipped-scenes.ini
	write_source src/lib/device/open.c exported for_library
	echo '{ local: *; };' >src/lib/libchipctl.sym.in
	write_source src/util/for_library.c for_library
	write_source src/util/same.c in_util
	write_source src/scene/deep/er/same.c in_scene
	write_source cli/main.c main in_util in_scene
	write_source daemon/ledd/main.c main in_util
	write_source daemon/monitor/main.c main in_util
	write_source daemon/input/main.c main in_util
}

defined_in() {
	nm --defined-only "$1" | grep -owE '(for_library|in_[a-z]+)$' | sort | xargs
}

@test "the library and each program take only what they use, from sources at any depth" {
	write_project
	make_alone CFLAGS=-O0
	[ "$(defined_in build/libchipctl.so)" = for_library ]
	[ "$(defined_in build/ledctl)" = 'in_scene in_util' ]
	[ "$(defined_in build/ledd)" = in_util ]
	make_alone -q
}

@test "without libmosquitto, make builds the rest and says so" {
	write_project
	cp "$ROOT/Makefile" .
	mkdir headers
	echo '#error' >headers/mosquitto.h
	write_source daemon/mqtt/main.c main mosquitto_new
	run -0 env -i PATH="$PATH" make CPPFLAGS=-Iheaders
	output_has 'ledd-mqtt: it needs libmosquitto-dev'
	ls build/ledctl build/ledd
	[ ! -e build/ledd-mqtt ]
}

@test "a deleted source leaves the build" {
	write_project
	make_alone
	rm src/scene/deep/er/same.c
	run -2 make_alone
	output_has in_scene
	[ "$(defined_in build/common.a)" = 'for_library in_util' ]
}

@test "a program's unit tests can call all of it but its main.c" {
	write_project
	write_source cli/deep/part.c in_ledctl in_util
	write_source daemon/ledd/part.c in_ledd in_util
	write_source tests/unit/cli/deep/test_part.c main in_ledctl
	write_source tests/unit/daemon/ledd/test_part.c main in_ledd
	make_alone build/tests/unit/{cli/deep,daemon/ledd}/test_part
	build/tests/unit/cli/deep/test_part
	build/tests/unit/daemon/ledd/test_part
}

@test "the build prints a short line for each file, the commands with V=1, and nothing with -s" {
	write_project
	run -0 env -i PATH="$PATH" make
	output_has $'\n  CC      src/util/same.c\n'
	run -1 grep -vE '^  [A-Z]+ +[^ ]+$' <<<"$output"
	touch src/util/same.c
	run -0 env -i PATH="$PATH" make V=1
	output_has ' -c -o build/obj/src/util/same.o src/util/same.c'
	[[ $output != *'  CC  '* ]]
	touch src/util/same.c
	run -0 make_alone
	[ -z "$output" ]
}
