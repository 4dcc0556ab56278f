ledctl(1)

# NAME

ledctl - drive I2C LED driver chips

# SYNOPSIS

*ledctl* [*-d* _DEVICE_] [*-c* _FILE_] [_OPTION_...] _COMMAND_ ...

# DESCRIPTION

*ledctl* sets levels, colours, patterns, settings and registers on the chips that
*ledctl chips* lists. It hands a command to *ledd*(8) if that holds the chip, and
else talks to _/dev/i2c-N_ itself. It has run against simulated chips only.

```
$ ledctl -d aw21036@1:0x34,rext=4k,current=15mA set rgb:1 orange
$ ledctl -d aw21036@1:0x34 get rgb:1
rgb:1 ffa500
```

*chipctl-tutorial*(7) explains the words device, light, scene and layer.

Names, keys, values and units ignore case. Scripts can rely on the output of
*--json*, *get*, *reg read* and *asp assemble*. All other output may change.

# TARGETS AND VALUES

A _TARGET_ is a light, some of its pixels as in *ring:1-3*, channels as in *1,4,7-9*,
a chip's channels in threes as in *rgb:2*, or *all*. A _VALUE_ is a level (*0* to *255*,
*40%*, *on*, *off*) or a colour (*orange*, *ff8800*, *255,136,0*, *2700K*). Quote a *#*, or the
shell drops it. Times have a unit, as in *250ms*. *ledd.ini*(5) has all the forms, and
the keys of scenes, which *set*, *breathe* and *blink* take too.

What has two likely meanings, such as *brightness=0.5*, is refused with both
spellings. A key or option that does nothing gets a warning. On a terminal, a
note says why a scene or *set* will not be seen.

# EVERYDAY COMMANDS

*set* _TARGET_ _VALUE_ [_TARGET_ _VALUE_...] [_KEY_=_VALUE_...]
	Set these pixels in one picture, and leave all others alone.

*get* [_TARGET_]
	Print each pixel as it was asked for, before gamma and dimming, in a form that
	*set* accepts.

*off* [_TARGET_] [*fade*=_TIME_]
	Switch these pixels off. Without a target, switch all off and end the notices.

*on* [_TARGET_] [*color*=_VALUE_] [*scene*=_SCENE_|*none*] [*brightness*=[*+*|*-*]_N_%] [*fade*=_TIME_]
	Restore what *off* has hidden, or else show the light's last colour. SWITCHING
	AND DIMMING in *ledd.ini*(5) has the rules.

*toggle* [_TARGET_] [_KEY_=_VALUE_...]
	Switch the target off if any of it is on, and else on, with the keys of *on*.

*brightness* [_LIGHT_] [[*+*|*-*]_N_[*%*]] [*fade*=_TIME_]
	Print, set or move a light's dimmer, or with *all* every light's. Without a
	light, it is the master level, which needs *ledd*.

*breathe*, *blink* _TARGET_ _VALUE_ [_KEY_=_VALUE_...]
	Make these pixels breathe or blink. Give the length of a cycle as *period*,
	or its parts as *rise*, *on*, *fall* and *off*.

*play* _SCENE_ [_KEY_=_VALUE_...]
	Play a scene, or an effect by its name. The keys override the scene's.
	*elapsed*=_TIME_ plays it as if it had started that long ago.

*next* _SCENE_... [_KEY_=_VALUE_...]
	Play the scene after the one of these that the *target* shows, counting one
	that has gone on to its *then*; or else the first. Each target keeps its own place,
	and a light that is off starts at the first. *none* is a place where none of them
	plays, so *next mute none* is a mute button. This needs *ledd*.

*stop* _NAME_ [*fade*=_TIME_]
	End the layer of this name, or else the layers that play the scene of this name.
	*stop manual* ends what *set*, *breathe* and *blink* began. *stop all* forgets
	everything, and goes back to the start-up scene. Without *ledd*, only that does anything.

*list* [*scenes*|*lights*|*layers*]
	List these. *--json* gives all, and the devices too.

*status*
	Show each chip's ID, limits, flags and health, and the lights. With *ledd*, also
	show the counts of faults, the layers, the frame rate and the buses' load. A
	light can be off while a notice shows there.

	The flags *under-voltage*, *over-temperature*, *thermal-roll-off*, *rext-open* and
	*rext-short*, which can also mean an over-current, are faults. *standby*, *power-on*,
	*pattern-running* and *pattern-ended* are not. A flag is kept until it has been
	shown. A chip that does not answer gives exit status 1, or 3 under *ledd*.

*watch* [*duration=*_TIME_]
	Draw the lights live. Into a pipe, print each light in hex at every change.
	Without *ledd*, it shows the pins of a simulated chip, and what was last set
	on a real one.

*check* [_FILE_] [*--all*]
	Report every fault of a configuration, with file and line. Warn of a bus that is
	too slow for *fps* at 100 kHz, a doubtful *rext* or *current*, and a source that this
	machine lacks. Say what would run each of your scenes, and with *--all* the shipped
	ones. The default is the files of the running *ledd*.

*reload*
	Make *ledd* reread its files. With a fault in any, nothing changes.

*render* _SCENE_ [_KEY_=_VALUE_...] [*--animate* ring|row] *-o* _FILE_
	Draw a scene as an SVG picture of pixels against time. With *--animate*, the
	picture is of the light, and plays in a browser.

```
$ ledctl --sim set ring:1-6 teal ring:7+ring:12 red+blue
$ ledctl --sim get ring:6-7
ring:6 008080
ring:7 ff0000
$ ledctl --sim play spin color=blue duration=300ms
$ ledctl render thinking --animate ring -o thinking.svg
```

# COMMANDS FOR SCRIPTS

These show something for as long as they run, and go on if *ledd* restarts. The scene
of *during* or *feed* has a layer of its own, unless *layer* names one. It ends at the
latest with *ledctl*. Only SIGKILL without *ledd* leaves its light on.

*during* _SCENE_ [_KEY_=_VALUE_...] *--* _COMMAND_...
	Show the scene while the command runs. The command gets the input, output and
	signals of *ledctl*, which ends as it does; 127 means that there is no such
	command, and 126 that it cannot be run.

	Afterwards *success=*_SCENE_ plays if the status is 0, and else *failure=*_SCENE_, on
	the same *target*. Neither plays after Ctrl-C or a signal to *ledctl*.

	Bad input runs nothing. If a chip or *ledd* fails, or does not answer in 1.5 s,
	there is one warning, and the command runs all the same.

*feed* _SCENE_ [_KEY_=_VALUE_...]
	Make the number in each line of stdin the *value* of a scene such as *progress*.
	*min* and *max* are the numbers that mean 0 and 100%; either may be negative, or
	the larger, and a number beyond one counts as that one. See NUMBERS IN TEXT in
	*ledd.ini*(5), also for *field* and *match*.

	A carriage return ends a line too, and indented JSON counts as one. Lines without
	a number are skipped, with one warning. The newest number wins, and the last is
	always shown. The status is 1 if the chips fail at the first or the last.

*stream* _TARGET_ [_KEY_=_VALUE_...]
	Show a frame for each line of hex on stdin, one each tick, so the program that
	makes them needs no clock. A line that starts with # and a space is a comment,
	and a bad one ends the command. The last frame stays for *timeout*, or for good
	without *ledd*. FRAMES in *ledd-protocol*(7) has the format and the keys; here
	*pace* is *queue* by default.

*sacn* [*--listen* _ADDRESS_[:_PORT_]] _TARGET_=_UNIVERSE_[:_SLOT_]... [_KEY_=_VALUE_...]
	Pass E1.31 from the network to *ledd*; see _sacn.md_ in _/usr/share/doc/chipctl_.
	*E1.31 has no authentication.* *priority* is that of the layer, by default 50.
	*timeout* is how long the last picture outlasts its source, by default 0s.
	*sync=ignore* shows data without waiting for synchronisation packets.

```
$ ledctl --sim during thinking failure=error -- sleep 0.1
$ seq -60 0 | ledctl --sim feed meter min=-60 max=0
$ printf 'ff0000\\n00ff00\\n' | ledctl --sim stream ring:1
```

# COMMANDS FOR A NEW BOARD

*chips*
	List the supported chips and their addresses.

*detect* _BUS_ [*--yes*] [*--all*]
	Look for chips, and print a configuration that works as it is. Its comments say
	how to find *rext*, and which parts cannot be told apart.

	It writes no data, but asks first, since a PCF8574 would put the number of the ID
	register on its pins. Only *--all* tries 0x54, which EEPROMs share, and on a PC's
	SMBus 0x30 to 0x37, where memory modules take commands.

*map*
	Light each channel of the device in turn, at up to 5 mA on average, ask what lit,
	and print the *[light]* sections that say so. Each answer is a line:

	- *3 g*: a pixel of the light *ring*, and its colour: r, g, b, w for white or warm
	  white, or c for cool white.
	- a name: a single LED, which becomes a light of that name.
	- an empty line: nothing lit.
	- *-*: take back the last answer.
	- *q*: finish early. If the input ends before that, nothing is printed.

	It asks again about answers that do not fit together. A pixel that has other colours
	than most becomes a light of its own. If the chip goes away, it prints what it has,
	and fails. In JSON, each of *lights* has *name*, *channels*
	and *order*.

*identify* [_LIGHT_|_LIST_] [*hold=*_TIME_]
	Light and name each LED in turn, as in "ring:3 green = top:8". On a terminal it
	waits for Enter, and else for *hold*, by default 1s. Its JSON is that of the request
	*wiring* in *ledd-protocol*(7). Like *map*, it restores the light.

*diagnose*
	Test the board. Every chip must answer, and each AW210xx lights every pin at 1 mA
	for a moment, to find open and shorted LEDs. An open pin that is in no light is no
	fault. The report is always whole. The status is 1 if a chip is missing or could
	not finish, else 3 if an LED is faulty, and else 0.

	In JSON, each of *devices* has *name*, the pins that are *open*, *short* and *unwired*,
	and the faulty ones' *pixels*. *untested* names the chips that have no such test, and
	each of *failed* has *name* and *error*.

	An AW21036 with EN low answers, but finds nothing. So if its lights leave pins out
	and none reads as open, the result is *inconclusive*, with status 0. LEDs on a higher
	supply than the chip's read as shorted. Both get a note, which is *hint* in JSON.

# THE CHIP'S OWN COMMANDS

*config* [_KEY_[=_VALUE_]...]
	Show or change the settings of *chipctl-settings*(7). One that the configuration
	sets is changed there, and one that it could not run with is refused.

*sleep* [*deep*], *wake*
	Enter and leave standby, which keeps the levels. *set* wakes the chip too. *deep*
	also pulls the line of *enable-gpio* low, until the chip is next used.

*reset*
	The chip's own reset, which forgets the levels.

*reg read* _REG_, *reg write* _REG_ _VALUE_, *reg dump* [*--all*], *reg list*
	_REG_ is as *0x6e*, *GCCR* or *GCR.CHIPEN*. Values are hex with 0x, else decimal. Without
	*--all*, *dump* leaves out the registers that clear when read. *A write goes round the
	current limit, at your own risk.* It lasts until a command needs that register.

*asp assemble* _FILE_ [*-o* _OUTPUT_], *asp disassemble* _FILE_
	Translate an AW9120 program; see *chipctl-asp*(7).

*asp run* _FILE_ [*pins=*_LIST_] [*start=*_N_] [*hold=yes*]
	Load a program, and give it every pin, or these. *set* takes a pin back. Brightness
	does not apply to a program, and a budget counts its pins as fully on.

*asp stop*, *asp resume*, *asp step*, *asp repeat*
	Hold the program, let it go on, or run one instruction. *repeat* does not move on to
	the next.

*asp state*, *asp read*, *asp clear*
	Show the registers, print the memory, or empty it and darken its pins.

*sim open*|*short*|*good* _LIST_++
*sim power-loss*|*dip*|*heat* [_CELSIUS_]|*cool*|*unplug*|*plug*++
*sim pins*
	Make a simulated chip or its LEDs fail or recover, or print the current on each pin.
	Every pin has an LED until you make it *open*. With several chips, choose one with *-d*.

```
$ ledctl -d aw21036@1 config pwm-frequency=32kHz spread-spectrum=15%
$ ledctl -d aw21036@1 reg read GCR.CLKFRQ
0x01
$ ledctl -d aw9120@1 asp run /usr/share/chipctl/examples/comet.asp
$ ledctl --sim sim open 14
$ ledctl --sim diagnose || echo "status $?"
chip: pin 14 is open (ring:5, green)
status 3
```

# OPTIONS

Options may stand before or after the command.

*-d*, *--device* _CHIP_@_BUS_[:_ADDRESS_][,_KEY_=_VALUE_...]
	A chip, with the keys of a *[device]* section, or its name in the configuration. It
	limits *all*, *off*, *status* and *diagnose* to that chip. A chip that has an ID is
	identified before any data is written to it, and opening it leaves its light alone.

*-c*, *--config* _FILE_
	Read _FILE_ in place of _/etc/ledd/ledd.ini_.

*-s*, *--socket* _PATH_
	Use the *ledd* on this socket, and fail if there is none.

*--sim*
	Put a simulated chip in place of each device, or with no device simulate a light
	*ring* of 12 pixels. A simulated chip is on its bus from its first use, so only
	then does *detect* find it. It keeps its state between commands.

*--json*
	Print JSON. Later versions may add members.

*--trace*
	Print each transfer that *ledctl* makes itself, on stderr.

*-o*, *--output* _FILE_; *-y*, *--yes*; *--all*; *--animate*; *--listen*
	See the commands that take them.

*-h*, *--help*
	Describe *ledctl*, one command, or as in *ledctl play spin --help* an effect's keys.

*-V*, *--version*
	Print the version.

# WITH LEDD

A command returns once its change has reached the chips. *ledd* owns its chips, so a
*-c* file or *-d* setting that differs from its own is refused. So are the commands that
would change a chip without its knowledge, such as *reg write* and *reset*.

# WITHOUT LEDD

There are no layers: each command paints over the last. The lights' state is kept with each
chip's, apart from that of *ledd*.

*What a chip can keep up stays when ledctl exits*: a steady picture, an endless *breathe*
or *blink*, and any scene that *ledd* would leave to the chip; see ENGINES in *ledd.ini*(5).

```
$ ledctl -d aw21036@1 breathe rgb:2 blue rise=1s fall=1s
$ ledctl -d is31fl3196a@1 blink rgb:1 red on=260ms off=780ms
$ ledctl -d aw9120@1 set all on fade=2s engine=chip
```

- The engine takes its nearest times, and a pattern for which none is free is an error.
  *engine=host* avoids both.
- No host is there to take a pattern over. So one that the chip can no longer run, as
  after a *set* within its triple, stays at its brightest, with a warning. A pattern
  starts and dims without a fade. For *on*, a chip keeps the words of four scenes.
- Asking again for a running pattern lets it go on. But an AW9120 starts again for a new
  colour, and an IS31FL319x after its first cycle, as it may have lost power.
- With *engine=chip*, the chip counts *repeat* and ends dark: an AW210xx up to 4095, an
  IS31FL319x only 1, and an AW9120 as many as fit its program.
- With *engine=chip*, an AW9120 also makes the *fade* of a *set*. Its slowest step takes a
  second, so a long fade may end early, as a falling one does at the next command under a budget.

*For all else, ledctl stays in the foreground*, and heals the chips as *ledd* does. It gives
up on one that is silent for 5 s. What showed before returns when the scene ends, and on
SIGINT, SIGTERM and SIGHUP. Another command for such a chip waits for 4 s, and then fails.
But *during* and *feed* step aside for it, and then keep to any lower limit that it gave.

*Other software* may write to the chip in between. The named channels still come out right,
and no pin passes *current*. To save bus time, a command may leave the other pins of an
AW210xx or AW9120 as that software set them; *wake* restores them.

# EXIT STATUS

0 means done, and 1 that the bus, the chip or *ledd* failed. 2 means a bad command, value
or file, and that nothing was written. 3 means that *status* or *diagnose* found a fault.

# ENVIRONMENT

*LEDCTL_DEVICE*, *LEDCTL_CONFIG*, *LEDCTL_SOCKET*
	Defaults for *-d*, *-c* and *-s*. If nothing answers at *LEDCTL_SOCKET*, *ledctl* drives
	the chips itself.

*CHIPCTL_RUNTIME_DIR*
	Where each chip's settings and levels are kept between commands. The default is
	_/run/chipctl_, or _/tmp/chipctl-UID_ for a user who cannot write there; that one is
	still read later. Under *sudo*, the calling user's *current* and *rext* apply if they
	are lower.

*NO_COLOR*
	Makes *watch* print hex.

# SEE ALSO

*chipctl-tutorial*(7), *chipctl-recipes*(7), *chipctl-settings*(7), *ledd*(8),
*ledd.ini*(5), *ledd-protocol*(7), *chipctl-asp*(7), *libchipctl*(3)
