#!/usr/bin/env bats
# The example programs in shell, Python and C, and the header from C++.
# shellcheck disable=SC2154 # plug_in sets device and address

load helpers
load install

# build_with_pkg_config COMPILER ARGUMENT...: as a user would, against an installed copy.
build_with_pkg_config() {
	local flags

	install_here
	flags=$(PKG_CONFIG_PATH=$WORK/usr/lib/pkgconfig pkg-config --cflags --libs chipctl)
	# shellcheck disable=SC2086 # a list of words
	"$@" -Wall -Wextra -Werror $flags -Wl,--allow-shlib-undefined -o program
	export LD_LIBRARY_PATH=$WORK/usr/lib
}

@test "the CPU meter shows a bar that ends by itself" {
	write_ring aw21036:34
	start_ledd
	PATH=$BUILD:$PATH "$ROOT/conf/examples/cpu-meter.sh" ring 1
	status_is '.layers[0] | .name == "cpu" and .effect == "progress" and .target == "ring"'
	eventually status_is '.layers == []'
}

@test "the Python client lights each pixel in turn, and gives the light back" {
	write_ring aw21036:34
	start_ledd
	ledctl set ring:1 100000
	start_recording 1
	"$ROOT/conf/examples/client.py" ring
	for pin in 1 2 3 4 5 6; do
		pin_is 1 34 "$pin" peak '> 14'
	done
	lit_pins_are 1 34 1
	run -1 "$ROOT/conf/examples/client.py" rnig
	output_has "did you mean 'ring'?"
}

@test "the C example builds through pkg-config, and leaves each chip breathing" {
	build_with_pkg_config cc "$ROOT/conf/examples/breathe.c"
	for each in "${ENGINE_CHIPS[@]}"; do
		plug_in "$each"
		run -0 "${ON_FAKE[@]}" ./program "$device,current=15mA"
		# The AW9120's ramp takes a whole number of ticks for each of its steps.
		output_has "It rises in $([ "$chip" = aw9120 ] && echo 893 || echo 1040) ms"
	done
	for each in "${ENGINE_CHIPS[@]}"; do
		eventually pin_is 1 "${each#*:}" 1 peak '> 13'
		pin_is 1 "${each#*:}" each peak_on '<= 15'
	done
}

@test "the example of libchipctl(3) builds, and lights its pin" {
	sed -n '/^# EXAMPLES/,/^# /{/^#include/,/^}/p}' "$ROOT/man/libchipctl.3.scd" | sed 's|\\\\|\\|' >example.c
	build_with_pkg_config cc example.c
	plug_in aw21036:34
	"${ON_FAKE[@]}" ./program
	lit_pins_are 1 34 1
}

@test "C++ can include the header, and link every function" {
	{
		echo '#include <chipctl.h>'
		echo '#include <cstdio>'
		nm -D --defined-only "$BUILD/libchipctl.so" | sed -n 's/.* \(.*\)@@CHIPCTL_[12]$/auto *use_\1 = \1;/p'
		echo 'int main() { return std::puts(use_chipctl_version()) < 0 || CHIPCTL_CHANNEL(1) != 1; }'
	} >program.cpp
	build_with_pkg_config c++ -std=c++11 -pedantic program.cpp
	run -0 "${ON_FAKE[@]}" ./program
	[ "$output" = "$(PKG_CONFIG_PATH=usr/lib/pkgconfig pkg-config --modversion chipctl)" ]
}
