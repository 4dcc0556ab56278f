#!/usr/bin/env bats
# make install and uninstall.

load helpers
load install

staged() {
	make_on_build DESTDIR="$WORK/the stage" "$@"
}

@test "make install keeps under DESTDIR and PREFIX, and spares an existing configuration" {
	mkdir -p 'the stage/etc/ledd'
	echo '; mine' >'the stage/etc/ledd/ledd.ini'
	staged install PREFIX=/opt/leds
	run -1 grep -rlF 'the stage' 'the stage'
	cd 'the stage'
	[ "$(find . ! -type d ! -path './opt/leds/*')" = ./etc/ledd/ledd.ini ]
	[ "$(cat etc/ledd/ledd.ini)" = '; mine' ]
	cd opt/leds
	[ "$(ls include)" = chipctl.h ]
	grep -F /opt/leds/share/chipctl/examples/ share/man/man8/ledd.8
	grep -x 'ExecStart=/opt/leds/sbin/ledd --config /etc/ledd/ledd.ini' lib/systemd/system/ledd.service
	run -1 grep -rIE '@[A-Z]+@' .
	cmp share/bash-completion/completions/ledctl "$ROOT/conf/completion/ledctl.bash"
	cmp share/zsh/site-functions/_ledctl "$ROOT/conf/completion/_ledctl"
	cmp share/doc/chipctl/CHANGELOG.md "$ROOT/CHANGELOG.md"
	[ -x share/chipctl/examples/cpu-meter.sh ]
	LD_LIBRARY_PATH=lib bin/ledctl --sim set ring red
}

@test "each folder can be chosen, and everybody can read the files whatever the umask" {
	umask 077
	staged install PREFIX=/unused BINDIR=/b SBINDIR=/s LIBDIR=/l INCLUDEDIR=/i DATADIR=/d MANDIR=/m \
		UNITDIR=/u SYSUSERSDIR=/u/users TMPFILESDIR=/u/files UDEVRULESDIR=/u/rules SYSCONFDIR=/e
	cd 'the stage'
	[ "$(echo *)" = 'b d e i l m s u' ]
	[ -z "$(find . -mindepth 1 ! -perm -o+r)" ]
	[ "$(PKG_CONFIG_PATH=l/pkgconfig pkg-config --cflags --libs chipctl | xargs)" = '-I/i -L/l -lchipctl' ]
}

@test "make uninstall removes all but an edited configuration" {
	staged install
	staged uninstall
	[ -z "$(find 'the stage' ! -type d -o -name chipctl -o -name ledd)" ]
	staged install
	echo '; mine' >>'the stage/etc/ledd/ledd.ini'
	touch 'the stage/etc/ledd/scenes.d/mine.ini'
	staged uninstall
	[ "$(find 'the stage' ! -type d -printf '%f\n' | sort | xargs)" = 'ledd.ini mine.ini' ]
}

@test "ledd-mqtt is installed with its unit and page, or none of them is" {
	staged install WITH_MQTT=no
	[ -z "$(find 'the stage' -name 'ledd-mqtt*')" ]
	[ -e "$BUILD/ledd-mqtt" ] || skip 'ledd-mqtt is not built'
	staged install
	[ "$(find 'the stage' -name 'ledd-mqtt*' -printf '%f\n' | sort | xargs)" = \
		'ledd-mqtt ledd-mqtt.8 ledd-mqtt.service' ]
}

@test "the sample configuration has no fault, and ledd touches no bus with it" {
	install_here
	usr/bin/ledctl check etc/ledd/ledd.ini
	cp etc/ledd/ledd.ini .
	plug_in aw21036:34
	start_ledd
	stop_ledd
	bus_is_silent 1
}

@test "installed from a git URL, it plays a shipped scene with the checkout deleted" {
	[[ $(ldd "$BUILD/ledctl") != *lib[at]san* ]] || skip 'it makes a build of its own'
	# The files as they are now, committed or not.
	git init -q origin
	# A source package may come without .gitignore.
	echo /build/ >ignored
	git -C origin -c core.excludesFile="$WORK/ignored" --work-tree="$ROOT" add --all
	git -C origin -c user.name=test -c user.email=test@localhost commit -qm test
	git clone -q "file://$WORK/origin" checkout
	make_alone -C checkout -j2 install CFLAGS=-O0 PREFIX="$WORK/usr" SYSCONFDIR="$WORK/etc"
	rm -rf origin checkout

	write_ring aw21036:34
	in_background usr/sbin/ledd --config ledd.ini --socket "$LEDCTL_SOCKET" 2>ledd.log
	# shellcheck disable=SC2034 # for the teardown
	LEDD=$PID
	eventually grep -q ready ledd.log
	usr/bin/ledctl play mute
	eventually lit_pins_are 1 34 '1 4'
	grep -F "$WORK/usr/lib/libchipctl.so.1" "/proc/$PID/maps"
}
