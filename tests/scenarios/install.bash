# shellcheck shell=bash
# Installs the build under test.

# No folder that the caller's make or environment names may apply.
make_alone() {
	env -i PATH="$PATH" make -s "$@"
}

# `-o all` leaves the build as it is, since other tests are using it.
make_on_build() {
	local sanitize

	sanitize=$(ldd "$BUILD/ledctl" | awk '/libasan/ { print "address,undefined" } /libtsan/ { print "thread" }')
	make_alone -C "$ROOT" -o all BUILD="$BUILD" CC="${CC:-cc}" SANITIZE="$sanitize" "$@"
}

install_here() {
	make_on_build install PREFIX="$WORK/usr" SYSCONFDIR="$WORK/etc"
}
