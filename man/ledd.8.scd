ledd(8)

# NAME

ledd - show scenes and animation frames on I2C LED driver chips

# SYNOPSIS

*ledd* [*--config* _FILE_] [*--socket* _PATH_] [*--sim*]

# DESCRIPTION

*ledd* holds the chips of its configuration and lets many programs share them.
Whatever a client asks for becomes a layer. Each channel shows the covering
layer of the highest priority, the newest among equals, and is dark where there
is none. Clients use *ledctl*(1), or write lines to the socket themselves.

It stays in the foreground and logs to stderr. It is ready once every chip has
had its first picture or has failed, or after 2 s at most.

Each bus has a thread of its own, so a slow or stuck bus delays no other. A chip
that is missing, held by another program or failing does not stop *ledd*: it is
tried again at growing intervals, up to *health-interval*, and gets the present
picture when it answers. So does a chip that has lost power.

Moving layers are drawn at ticks, *fps* a second, on a fixed grid of the
monotonic clock. A late tick does not delay later ones. A bus that cannot keep
up skips to the newest picture. There are no ticks while the picture is still.

*ledd* has run against simulated chips only, not on silicon.

# OPTIONS

*-c*, *--config* _FILE_
	Read _FILE_, and _scenes.d/\*.ini_ beside it, in place of
	_/etc/ledd/ledd.ini_. See *ledd.ini*(5).

*-s*, *--socket* _PATH_
	Listen on _PATH_, of at most 107 bytes, in a folder that exists. A
	socket passed by systemd takes precedence.

*--sim*
	Put a simulated chip in place of each device. With no device, simulate a
	light *ring* of 12 pixels. The default socket is then _ledd-sim.sock_ in
	the runtime folder, where *ledctl --sim* looks.

*-h*, *--help*
	Print a summary.

*-V*, *--version*
	Print the version.

# SIGNALS

*SIGTERM*, *SIGINT*
	Disconnect the clients, put the chips in the *on-exit* state, which is
	dark by default, unlock them, remove the socket and exit. A failing chip
	gets one more try, and is then left as it is.

*SIGHUP*
	Reread the files, as the request *reload* does. Faults go to the log.

# EXIT STATUS

*0*
	Stopped by a signal.

*1*
	The socket could not be made, another *ledd* has the socket or one of
	the chips, or a transfer was still under way 5 s after the signal.

*2*
	Bad option or configuration. No bus was touched.

# SOCKET

Clients write requests as lines of words, and send animation frames as lines of
hex. *ledd-protocol*(7) describes them.

# EXAMPLES

Try a configuration on simulated chips, before it drives real ones:

```
$ ledd --sim --config /usr/share/chipctl/examples/my-ring.ini &
$ ledctl --sim play spin target=ring color=blue
$ ledctl --sim watch duration=1s
```

# SYSTEMD

*make install* provides _ledd.socket_, _ledd.service_, and entries for
*systemd-sysusers*(8) and *systemd-tmpfiles*(8). Describe the chips in
_/etc/ledd/ledd.ini_, then:

```
ledctl check
sudo systemd-sysusers
sudo systemd-tmpfiles --create chipctl.conf
sudo systemctl daemon-reload
sudo systemctl enable --now ledd
```

The service runs as the user *ledd*, in the group *i2c*, which must have access
to _/dev/i2c-\*_; Debian's i2c-tools sees to that. Members of that group may use
the socket. The unit lets it write to _/run/chipctl_ and open I2C and GPIO
devices only.

With socket activation, *ledd* takes exactly one listening Unix stream socket,
and leaves it in place when it exits. Requests sent during a restart wait there.
As the next request starts the service again, free the chips with
*systemctl stop ledd.socket ledd*.

*ledd* tells systemd when it is ready, reloading and stopping, and feeds its
watchdog. It is restarted after a failure, but not after status 2.
*systemctl reload ledd* fails if the files have a fault. The log is in
*journalctl -u ledd*.

# ENVIRONMENT

*CHIPCTL_RUNTIME_DIR*
	The runtime folder. The default is _/run/chipctl_, or _/tmp/chipctl-UID_
	for a user who cannot write there.

# FILES

_/etc/ledd/ledd.ini_, _/etc/ledd/scenes.d/\*.ini_
	The configuration.

_/run/ledd/ledd.sock_
	The socket. A user who cannot create it gets _ledd.sock_ in the runtime
	folder. *ledctl* looks in both places. One left by a killed *ledd* is
	replaced.

_SOCKET.lock_
	Keeps a second *ledd* off the socket. It stays after the exit.

_/run/chipctl/\*.state_
	Each chip's settings and levels, shared with *ledctl*, and saved when
	*ledd* lets go of the chip.

# SEE ALSO

*ledctl*(1), *ledd.ini*(5), *ledd-protocol*(7)
