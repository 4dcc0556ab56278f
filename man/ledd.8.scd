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
had its first picture or has failed, or after 2 s at most. It never waits
for a reader of its log: lines that find no room are dropped, and a later line
says how many.

Moving layers are drawn at ticks, *fps* a second, on a fixed grid of the
monotonic clock. A late tick does not delay later ones. A bus that cannot keep
up skips to the newest picture. There are no ticks while the picture is still,
or while the chips run it by themselves; see ENGINES in *ledd.ini*(5).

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

# FAULTS

Every *health-interval*, *ledd* checks each chip with a few short transfers. The
log has a line when a fault starts and one when it ends, and *ledctl status*
counts each kind.

Power cut or voltage dip
	The settings and the picture are sent again. The IS31FL3196A cannot be
	read, so it gets them at each check, without a flicker. That would
	restart a pattern, which is therefore restarted only once a minute. It
	first finishes its cycle, and stays dark for up to about one more.

Over-temperature
	A chip that has switched itself off gets 1 s to cool, and twice as long
	each time that it is hot again, up to a minute.

No answer, no bus, or another program has the chip
	A failed write is tried three times. After that the chip is tried at
	growing intervals, up to *health-interval*, and gets the whole present
	picture when it answers. A request that touches it fails at once, but is
	kept. None of this stops *ledd* from starting.

Stuck bus
	Each bus has a thread of its own, so the socket and the other buses go
	on. A request that touches it fails within 2 s, and is kept.

# SETTINGS

A chip's settings come from its section in the configuration. For a key that is
not there, *ledd* uses the value that *ledctl*(1) or a C program last named, and
otherwise the default. That includes a value named while *ledd* was waiting for
the chip. The *budget* and *ledctl status* go by the same settings as the chip.

*ledd* saves the settings before its first write, so later commands keep to
*rext* and *current* even without the configuration. If a remembered setting
conflicts with the configuration, the message names it and how to undo it.

# RESTARTS

The layers and the brightness outlast a restart or a crash, and a *duration* runs
on meanwhile. Frames and the layers of deleted scenes do not return.
After a crash, or with *on-exit = hold*, the new *ledd* takes the lit chips over
without a dark gap.

# REBOOTS

After a reboot the lights show the start-up scene, unless *[ledd]* has
*remember = yes*. Then *ledd* keeps these in a file:

- the layers of priority 50 and below that have no *duration*
- what *ledctl on* would bring back
- the master brightness, and that of each light

They are the first picture after a boot, whatever *on-exit* left. A start-up
scene that had ended stays away, until *ledctl stop all* or another *startup*.
A brightness that you have changed in the configuration meanwhile takes its new
value. After a mere restart, the layers in the runtime folder are used, since
they are never older.

A fade is not played again. A scene with *repeat*, such as a sunrise, goes on
from where it was when the file was last written.

To spare an SD card, the file is written only after a request has changed
something, when the last scene that ends by itself has ended, and at exit. Writes
are 5 s apart, so a change is safe after 5 s, plus the time that the disk takes.
A power cut at any moment leaves the old state or the new. A slow disk delays no
picture and no answer, but *ledd* waits up to 10 s for it at exit.

A damaged file gets one warning and is renamed, and the start-up scene plays.
A full or read-only disk gets one warning too. The lights work as usual, and
*ledd* tries again every 5 s.

A reload that switches *remember* on saves the present state. Without
*remember*, *ledd* deletes the file.

# LIMITS

Past one of these, the request, connection or file is refused with the cause,
and all else goes on.

[[ What
:[ Most
|  A request
:  64 KiB, 2,048 words
|  Clients
:  256, who may leave 16 MiB unread in all
|  Layers
:  256, of 64 MiB in all
|  Devices
:  256
|  Scenes
:  4,096, of 1,024 steps each
|  A file
:  1 MiB
|  A line
:  4,096 characters

Plain *set* commands do not use up the layers.

# SECURITY

The socket has mode 0660, and whoever can connect may change any light. No
request reads a file of its choice, writes a register, changes a setting, or
exceeds *current* or *budget*. *ledd* does not use the network, and follows no
link in the runtime folder.

# EXAMPLES

Try a configuration on simulated chips, before it drives real ones:

```
$ ledd --sim --config /usr/share/chipctl/examples/my-ring.ini &
$ ledctl --sim play spin target=ring color=blue
$ ledctl --sim watch duration=1s
```

# SYSTEMD

The package enables _ledd.socket_ and _ledd.service_, which touches no bus until
a device is described in _/etc/ledd/ledd.ini_. After describing one:

```
ledctl check
sudo systemctl restart ledd
```

After *make install*, first create the user and the folders:

```
sudo systemd-sysusers
sudo systemd-tmpfiles --create chipctl.conf
sudo udevadm trigger --subsystem-match=i2c-dev --subsystem-match=gpio
sudo systemctl enable --now ledd
```

The service runs as the user *ledd*. It can write to _/run/chipctl_ and
_/var/lib/ledd_, and open I2C and GPIO devices only.
It starts *ledd-monitor*(8) along with itself.
Members of the group *i2c* may use the socket. The units
in _/usr/share/chipctl/examples_ show a scene early in boot, and turn a light red
when another unit fails.

While the machine is suspended or hibernates, _ledd-sleep.service_ has *ledd*
stopped. So the lights are as *on-exit* says, and return as after a restart.

With socket activation, *ledd* takes exactly one listening Unix stream socket,
and leaves it in place when it exits. Requests sent during a restart wait there.
As the next request starts the service again, free the chips with
*systemctl stop ledd.socket ledd*.

*ledd* tells systemd when it is ready, reloading and stopping, and feeds its
watchdog from the main loop. It is restarted after a failure, but not after status 2.
*systemctl reload ledd* fails if the files have a fault. The log is in
*journalctl -u ledd*.

# ENVIRONMENT

*CHIPCTL_RUNTIME_DIR*
	The runtime folder. The default is _/run/chipctl_, or _/tmp/chipctl-UID_
	for a user who cannot write there.

*STATE_DIRECTORY*
	The folder for *remember*, which systemd sets. The default is
	_/var/lib/ledd_. With *--sim* there is no default. Nothing is then remembered
	unless this is set, and the log says so.

# FILES

_/etc/ledd/ledd.ini_, _/etc/ledd/scenes.d/\*.ini_
	The configuration.

_/run/ledd/ledd.sock_
	The socket. A user who cannot create it gets _ledd.sock_ in the runtime
	folder. *ledctl* looks in both places. One left by a killed *ledd* is
	replaced. If its folder is deleted, *ledd* listens again once the folder is
	back. It creates the runtime folder and _/run/ledd_ itself, if it may.

_SOCKET.lock_
	Keeps a second *ledd* off the socket. It stays after the exit.

_/run/chipctl/\*.state_
	Each chip's settings and levels, shared with *ledctl*.

_/run/chipctl/\*.cache_
	What a chip's registers held when it was last closed, so that *ledctl* need
	not read them all. Deleting it is harmless.

_/run/chipctl/\*.trail_
	Under a *budget*, what a chip that is in use may be drawing. It stays after
	a crash, so that the next *ledd* or *ledctl* keeps the budget.

_/run/chipctl/ledd-\*.layers_
	The layers and the brightness, for each configuration. If this file or a
	chip's state is damaged, it is renamed, with a warning. If this file is deleted
	or cannot be written, *ledd* tries to save it once a second until that succeeds.

_/var/lib/ledd/ledd-\*.remembered_
	What *remember* keeps, for each configuration. With *--sim* the name starts
	with _sim-_. Purging the package deletes the folder.

# SEE ALSO

*ledctl*(1), *ledd.ini*(5), *ledd-protocol*(7), *ledd-monitor*(8), *ledd-input*(8),
*ledd-mqtt*(8)
