ledd-monitor(8)

# NAME

ledd-monitor - make lights follow disks, links, load, temperature and the time

# SYNOPSIS

*ledd-monitor* [*--config* _FILE_] [*--socket* _PATH_] [_OPTION_...]

# DESCRIPTION

*ledd-monitor* runs the *[monitor]* sections of the files that *ledd*(8) reads.
Each names a source on this machine, and what to show of it. *ledd.ini*(5) has
the sources and the keys.

```
[monitor load]
source = cpu
effect = meter
```

Under systemd it starts and stops with ledd, so write the sections and run
*ledctl reload*. With no monitors but clocks, it sleeps until one of them turns or
ledd reloads. It runs no commands.

Each monitor has a layer of its own name, which ends when *ledd-monitor* does.
A layer that *ledctl stop* has ended is back after a second, and so are all after
a restart of ledd. One with a *duration* or *repeat* starts anew; after *stop*,
only if it would still be showing.

*ledctl off* hides activity and numbers until *ledctl on*, since their priority is
below 50 by default. A warning with *when* has 60, and still shows.

A source that is missing or unreadable gets one line in the log, shows nothing,
and returns by itself. So does one that takes more than 2 s to answer, and
it holds up no other. A device that was renumbered, or
whose counters were reset, gets one line too, and that is not shown as activity.

# OPTIONS

*-c*, *--config* _FILE_
	The main file. The default is _/etc/ledd/ledd.ini_, until a running ledd
	names its own. The files are read again when ledd reloads or restarts, and
	on SIGHUP. If they have a fault, the monitors stay as they are.

*-s*, *--socket* _PATH_
	ledd's socket. The default is _/run/ledd/ledd.sock_, or else the one in the
	runtime folder. If ledd is not there, *ledd-monitor* waits for it.

*--root* _DIR_
	Put before _/proc_, _/sys_, _/dev_, _/etc/fstab_ and systemd's folders, as for
	a container that has the host's mounted there.

*--sim*
	Use the ledd that was started with *--sim*.

*--once*
	Print what each monitor reads, and would show or send, and end.
	It watches for half a second, and shows a condition at once, without the delay
	of the key *for*. It needs no ledd.

*-h*, *--help*
	Print the options.

*-V*, *--version*
	Print the version.

# SETTING UP

*ledctl check* reports faults in the sections. It also warns of each source that
this machine lacks, and lists those that it has. *--once* then shows the
readings. Both name the sensor, disk or unit that was chosen:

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

The source *service* follows one unit. To see the failure of any service,
install this drop-in, which needs no monitor:

```
cd /usr/share/chipctl/examples
sudo cp led-failed@.service /etc/systemd/system/
sudo install -D -m 644 led-failed.conf \\
    /etc/systemd/system/service.d/led-failed.conf
sudo systemctl daemon-reload
```

If _backup.service_ then fails, the scene alert plays in the layer
*failed-backup*. systemd starts nothing when a unit recovers, so the layer stays
until *ledctl stop failed-backup* or a reboot. Each unit has its own, and
*ledctl status* lists them.

# EXIT STATUS

0 after SIGTERM, SIGINT or *--once*, even if a source is missing. 2 for a bad
option or a fault in the files, and 1 for any other failure.

# SEE ALSO

*ledd.ini*(5), *ledd*(8), *ledctl*(1)
