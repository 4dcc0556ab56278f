ledd(8)

# NAME

ledd - show scenes and animation frames on I2C LED driver chips

# SYNOPSIS

*ledd* [*--config* _FILE_] [*--socket* _PATH_] [*--sim*]

# DESCRIPTION

*ledd* holds the chips of its configuration and lets many programs share them.
Whatever a client asks for becomes a layer; see *ledd.ini*(5). It has run against
simulated chips only.

It stays in the foreground, and is ready once every chip has had its first picture
or has failed, or after 2 s. It logs to stderr, and drops and counts the lines that
find no room there.

Moving layers are drawn at *ticks*, *fps* a second, which do not drift. A bus that
cannot keep up skips to the newest picture. There are no ticks while the picture
is still, or while the chips run it by themselves.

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

*-h*, *--help*; *-V*, *--version*
	Print a summary, or the version.

# SIGNALS

SIGTERM and SIGINT put the chips in the *on-exit* state, and end *ledd* with status 0.
A failing chip gets one more try. SIGHUP rereads the files.

# EXIT STATUS

2 for a bad option or configuration; no bus was touched. 1 if the socket could not be
made, another *ledd* has it or a chip, or a transfer hangs for 5 s after the signal.

# FAULTS

Every *health-interval*, *ledd* checks each chip with a few short transfers. The
log has a line when a fault starts and one when it ends, and *ledctl status*
counts each kind.

Power cut or voltage dip
	The settings and the picture are sent again. The IS31FL3196A cannot be
	read, so it gets them at each check, without a flicker. That would
	restart a pattern, which is therefore restarted only once a minute. It
	first finishes its cycle, and stays dark for up to about one more.
	*engine = host* has no such pause.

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

# RESTARTS AND REBOOTS

The layers and the lights' state outlast a restart, a crash or a suspend, and a
*duration* runs on meanwhile. Frames do not return. After a crash, or with *on-exit =
hold*, the new *ledd* takes the lit chips over without a dark gap.

After a reboot the lights show the start-up scene. With *remember = yes*, they come
back as they were instead, but for notices and layers with a *duration*. A scene with
*repeat*, such as a sunrise, goes on from where it was last saved.

To spare an SD card, *remember* writes only after a request has changed something,
when the last scene that ends by itself has ended, and at exit. Writes are 5 s apart,
so a change is safe from a power cut after that time. A slow disk delays nothing but
the exit, by up to 10 s. A full one gets one warning. Without *remember*, *ledd*
deletes what was remembered.

# LIMITS

Past one of these, the request, connection or file is refused with the cause,
and all else goes on.

- A request: 64 KiB and 2,048 words.
- 256 clients, who may leave 16 MiB unread in all.
- 256 layers, of 64 MiB in all.
- 256 devices, and 4,096 scenes of 1,024 steps each.
- A file: 1 MiB, and 4,096 characters in a line.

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

The package enables _ledd.socket_ and _ledd.service_, which brings *ledd-monitor*(8)
with it. No bus is touched until _/etc/ledd/ledd.ini_ describes a device. Members of
the group *i2c* may use the socket, and the log is in *journalctl -u ledd*.

The service runs as the user *ledd*, with no capabilities and no network. It can write
to _/run/chipctl_ and _/var/lib/ledd_, and open I2C and GPIO devices only. systemd
restarts it if it crashes or hangs for 30 s, but not for a fault in its files.
_ledd-sleep.service_ stops it while the machine sleeps, so the lights are then as
*on-exit* says.

*systemctl reload ledd* rereads the files, and fails if they have a fault.

Requests sent during a restart wait in the socket. Any request starts the service, so
to free the chips, run *systemctl stop ledd.socket ledd*.

# ENVIRONMENT

*CHIPCTL_RUNTIME_DIR*
	The runtime folder, as for *ledctl*(1).

*STATE_DIRECTORY*
	The folder for *remember*, which systemd sets. The default is
	_/var/lib/ledd_. With *--sim* there is no default.

# FILES

_/run/ledd/ledd.sock_
	The socket, with a _.lock_ beside it. A user who cannot create it gets _ledd.sock_
	in the runtime folder, and the clients look in both places.

_/run/chipctl/_
	Each chip's settings and levels (_.state_), its registers (_.cache_), and under a
	*budget* what it may be drawing (_.trail_). Each configuration's layers (_.layers_).

_/var/lib/ledd/ledd-\*.remembered_
	What *remember* keeps, for each configuration.

A damaged file is renamed, with a warning. A deleted socket or list of layers is made again.

# SEE ALSO

*ledctl*(1), *ledd.ini*(5), *ledd-protocol*(7), *ledd-monitor*(8), *ledd-input*(8),
*ledd-mqtt*(8)
