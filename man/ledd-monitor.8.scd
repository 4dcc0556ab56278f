ledd-monitor(8)

# NAME

ledd-monitor - make lights follow disks, links, load, temperature and the time

# SYNOPSIS

*ledd-monitor* [*--config* _FILE_] [*--socket* _PATH_] [_OPTION_...]

# DESCRIPTION

*ledd-monitor* runs the *[monitor]* sections of the files that *ledd*(8) reads.
*ledd.ini*(5) has their sources and keys.

Under systemd it starts and stops with ledd, so write the sections and run *ledctl
reload*. It runs no commands. With no monitors but clocks, it sleeps until one turns.

Each monitor has a layer of its own name, which ends when *ledd-monitor* does. A layer
that *ledctl stop* has ended is back after a second, unless its *duration* or *repeat* is
over. To put it out, use *ledctl off*.

A source that is missing, unreadable or silent for 2 s gets one line in the log, shows
nothing, holds up no other, and returns by itself. A reset of a device's counters is not
shown as activity.

# OPTIONS

*-c*, *--config* _FILE_
	The main file. The default is _/etc/ledd/ledd.ini_, until a running ledd
	names its own. The files are read again when ledd reloads or restarts, and
	on SIGHUP. If they have a fault, the monitors stay as they are.

*-s*, *--socket* _PATH_
	ledd's socket. If ledd is not there, *ledd-monitor* waits for it.

*--root* _DIR_
	Put before _/proc_, _/sys_, _/dev_, _/etc/fstab_ and systemd's folders, as for
	a container that has the host's mounted there.

*--sim*
	Use the ledd that was started with *--sim*.

*--once*
	Watch for half a second, print what each monitor reads and would show or send,
	whatever its *for*, and end. It asks no ledd, so name ledd's file with *--config*
	unless that is the default.

*-h*, *--help*; *-V*, *--version*
	Print a summary, or the version.

# SETTING UP

*ledctl check* warns of each source that this machine lacks, and lists those that it
has. *--once* shows the readings. Both name the sensor, disk or unit that was chosen:

```
disk1: disk sda reads idle; shows solid on disk1, priority 40
load: cpu reads 12.0%; shows meter at 12% on bar, priority 40
too-hot: temperature (x86_pkg_temp) reads 48.3C; shows nothing
```

Both read as the user who runs them. If the service shows something else, see
*journalctl -u ledd-monitor*.

# SYSTEMD

_ledd-monitor.service_ runs as the user *ledd-monitor*, who has to be able to
reach the path of any *file* or *space*. It cannot open an I2C bus, use the
network or D-Bus, or write to a disk. systemd restarts it if it crashes, or
hangs for 30 s. *systemctl mask --now ledd-monitor* turns it off.

# FAILED UNITS

The source *service* follows one unit. The example _led-failed.conf_ needs no monitor, and
follows all: if _backup.service_ fails, the scene alert plays in the layer *failed-backup*.
systemd starts nothing when a unit recovers, so that stays until *ledctl stop failed-backup*.

# EXIT STATUS

0 after SIGTERM, SIGINT or *--once*, even if a source is missing. 2 for a bad
option or a fault in the files, and 1 for any other failure.

# SEE ALSO

*ledd.ini*(5), *ledd*(8), *ledctl*(1)
