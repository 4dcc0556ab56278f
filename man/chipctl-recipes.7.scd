chipctl-recipes(7)

# NAME

chipctl-recipes - the examples that come with chipctl, and how to use them

# DESCRIPTION

The examples are in _/usr/share/chipctl/examples_, or _conf/examples_ in the source.
Each says at its top what it does. This page assumes the installed service; see
*chipctl-tutorial*(7).

Every INI file describes one particular board. *Change its [device] and [light]
sections to fit yours before you start it*, above all *current* and *rext*. The
commands below overwrite _/etc/ledd/ledd.ini_, so keep a copy of your own.

```
$ examples=/usr/share/chipctl/examples
```

# A BUILD LIGHT

_my-ring.ini_ is the smallest whole configuration: one chip, one ring, and a glow
that starts with the service.

```
$ sudo cp "$examples/my-ring.ini" /etc/ledd/ledd.ini
$ sudo systemctl restart ledd
```

*during* shows a scene while a command runs, and then one for its outcome. Put your
*make* or backup in place of *sleep*. *feed* turns a column of numbers into a bar.

```
$ ledctl during thinking success=success failure=error -- sleep 0.1
$ seq 0 10 100 | ledctl feed progress color=lime
```

Both leave the light as they found it. To keep the outcome until the next build,
give your own two scenes one *layer*, so that either replaces the other:

```
; Add to /etc/ledd/ledd.ini
[scene passed]
layer = build
color = green

[scene failed]
layer = build
color = red
```

```
$ ledctl reload
$ ledctl during thinking success=passed failure=failed -- sleep 0.1
```

The ring now stays green until the next build, or until *ledctl stop build*.

# A FRONT PANEL

_front-panel.ini_ has a server's single LEDs on an AW9120. Its monitors show the
disks and their heat, the network and the load. They also warn of a hot CPU, a full
disk, a slow link and a disk that has dropped out of its array, so it needs no script.
Put your own disks in their *source* lines. *ledctl check* lists those that this
machine has, and *--once* shows what each monitor reads.

```
$ sudo cp "$examples/front-panel.ini" /etc/ledd/ledd.ini
$ sudo systemctl restart ledd
$ ledd-monitor --config /etc/ledd/ledd.ini --once
```

A press of its button blinks an LED, to find the machine in its rack, and a long
press lights every LED for a moment; see *ledd-input*(8). From afar, play them:

```
$ ledctl play locate
$ ledctl play lamp-test
```

# A PIGLOW

_piglow.ini_ makes Pimoroni's PiGlow a system display, and needs no change. Its three
legs show the load, the memory and the temperature. A ring blinks when something is
wrong.

```
$ sudo cp "$examples/piglow.ini" /etc/ledd/ledd.ini
$ sudo systemctl restart ledd
```

# A BEDSIDE LAMP

_bedside-lamp.ini_ is a lamp that comes back as it was after a power cut. A press
of its button toggles it, a long press goes on to the next scene, and its knob
dims it. It is dim at night, and wakes you with a sunrise on weekdays. The top of
the file has the lines for a Pi's GPIO pins.

```
$ sudo cp "$examples/bedside-lamp.ini" /etc/ledd/ledd.ini
$ sudo systemctl restart ledd
$ sudo systemctl enable --now ledd-input
```

# A VOICE ASSISTANT'S RING

In _voice-assistant.ini_, a program and a mute button share a ring.
_voice-assistant.sh_ reads the assistant's events. The priorities decide what is
seen: here, the red of mute covers the assistant. The two *next* commands do what
the button does.

```
$ sudo cp "$examples/voice-assistant.ini" /etc/ledd/ledd.ini
$ sudo systemctl restart ledd
$ ledctl next mute none
$ printf '%s\\n' wake-word 'speaker 90' heard >events
$ "$examples/voice-assistant.sh" <events
$ ledctl get ring:1
ring:1 a80000
$ ledctl next mute none
```

The event *speaker* points at a direction in degrees. To make the ring follow the
assistant's voice, feed it the loudness from 0 to 100:

```
$ printf '%s\\n' 10 80 45 | ledctl feed voice
```

# YOUR OWN PROGRAM

These work with any light, here that of _my-ring.ini_. _cpu-meter.sh_ is a shell loop
that shows a bar, in this case once. _client.py_ sends frames to ledd's socket; see
*ledd-protocol*(7).

```
$ sudo cp "$examples/my-ring.ini" /etc/ledd/ledd.ini
$ sudo systemctl restart ledd
$ "$examples/cpu-meter.sh" ring 1
$ "$examples/client.py" ring
```

In C, _play.c_ plays a scene through ledd, and _breathe.c_ drives a chip without it.
Each has its compile command at the top; see *libchipctl*(3).

# A PROGRAM ON THE AW9120

The AW9120 can run a small program of its own, which goes on without the host.
_comet.asp_, _breathe.asp_ and _sunrise.asp_ are three; see *chipctl-asp*(7). The chip
must be one that ledd does not hold.

```
$ ledctl -d aw9120@1,current=7mA asp run "$examples/comet.asp"
```

# SYSTEMD UNITS

Copy these to _/etc/systemd/system_. Each says at its top how to turn it on.

_led-boot.service_
	Lights the chips early in boot, until ledd takes over.

_led-failure.service_
	Turns the lights red, for the *OnFailure=* of a unit that you choose.

_led-failed@.service_, _led-failed.conf_
	Lights a layer for every service that fails; see *ledd-monitor*(8).

# CHECKING A REAL CHIP

_chip-check.sh_ settles the guesses that the drivers rest on; see _raspberry-pi.md_ in
_/usr/share/doc/chipctl_.

# SEE ALSO

*chipctl-tutorial*(7), *ledctl*(1), *ledd.ini*(5), *ledd-monitor*(8), *ledd-input*(8),
*ledd-mqtt*(8)
