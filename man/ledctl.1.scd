ledctl(1)

# NAME

ledctl - drive I2C LED driver chips

# SYNOPSIS

*ledctl* [*-d* _DEVICE_] [*-c* _FILE_] [*-s* _SOCKET_] [*--sim*] [*--json*] [*--trace*] _COMMAND_ ...

# DESCRIPTION

*ledctl* sets levels, colours, patterns, settings and registers on the AW21036,
AW21024, AW21018, AW9120 and IS31FL3196A. It hands a command to *ledd*(8) if
that is running and holds the chip, and else talks to _/dev/i2c-N_ itself.

```
$ ledctl -d aw21036@1:0x34,current=15mA set rgb:1 orange
$ ledctl -d aw21036@1:0x34 get rgb:1
rgb:1 ffa500
```

Names, keys, values and units ignore case. Success is silent unless output was
asked for. Scripts can rely on the output of *--json*, *get*, *reg read* and
*asp assemble*. All other output is for people, and may change.

It has run against simulated chips only, not on silicon.

# OPTIONS

Options may stand before or after the command.

*-d*, *--device* _DEVICE_
	A chip as under DEVICES, or its name in the configuration. It limits
	*all*, *off*, *status* and *diagnose* to that chip.

*-c*, *--config* _FILE_
	Read _FILE_ in place of _/etc/ledd/ledd.ini_. See *ledd.ini*(5).

*-s*, *--socket* _PATH_
	Use the *ledd* on this socket, and fail if there is none.

*--sim*
	Put a simulated chip in place of each device, or with no device simulate
	a light *ring* of 12 pixels. Simulated chips keep their state between
	commands, and need no hardware and no root.

*--json*
	Print JSON. Later versions may add members.

*--trace*
	Print each transfer, with its registers' names, on stderr. There are
	none to print when *ledd* makes them.

*-o*, *--output* _FILE_; *-y*, *--yes*; *--all*; *--listen* _ADDRESS_
	See *render* and *asp*; *detect*; *check* and *reg dump*; *sacn*.

*-h*, *--help*
	Describe *ledctl*, or one command with an example.

*-V*, *--version*
	Print the version.

# DEVICES

A device is one chip: _CHIP_@_BUS_[:_ADDRESS_][,_KEY_=_VALUE_...].

_CHIP_ is one of those that *chips* lists. _BUS_ is a number, a path such as
_/dev/i2c-1_ or a link to it, or *sim*. _ADDRESS_ is hex, as *i2cdetect*(8)
prints it, and by default the chip's lowest. One that the chip cannot have needs
*force=yes*. The keys are under SETTINGS.

A chip that has an ID is identified before any data is written to it. Opening a
chip neither resets it nor disturbs its light.

# TARGETS AND VALUES

Channels and pixels count from 1, as the pins do. A _LIST_ is *3*, *1-12*,
*12-1* or *1,4,7-9*. Join several targets, or several colours, with *+*.

_LIST_
	Channels of the only device, or of the one given with *-d*.

*rgb*, *rgb:*_LIST_
	That device's channels in threes: *rgb:2* is channels 4, 5 and 6.

_NAME_, _NAME_:_LIST_
	Pixels of a light, or channels of a device, in the configuration.

*all*
	Every light, and every device that is in none.

A value is a level (*0*-*255*, *40%*, *on*, *off*) or a colour (*ff8800*,
*'#f80'*, *255,136,0*, a CSS name, *'hsv(30,100%,100%)'*, *2700K*). The shell
drops an unquoted *#* and all after it. A single channel takes only levels. Zero
is dark, and anything above it is lit. Times have a unit: *250ms*, *1.5s*,
*10min*, *8h*. *ledd.ini*(5) has the details, and the keys of scenes, which
*set*, *breathe* and *blink* take too.

# LIGHT

*set* _TARGET_ _VALUE_ [_TARGET_ _VALUE_...] [_KEY_=_VALUE_...]
	Set these pixels in one frame, and leave all others alone.

*get* [_TARGET_]
	Print a line for each pixel, which *set* takes back: the value that was
	asked for, before gamma, brightness and budget.

*off* [_TARGET_] [*fade*=_TIME_]
	Switch these pixels off. Without a target, end every layer and pattern,
	and leave nothing for *on* to bring back.

*on* [_TARGET_] [*fade*=_TIME_]
	Bring back what *off* _TARGET_ or *toggle* last put out there, or else set
	white. A light that is on stays as it is.

*toggle* [_TARGET_] [*fade*=_TIME_]
	Switch the target off if any of it is on, and else on. A blinking light
	counts as on. See *SWITCHING AND DIMMING* in *ledd.ini*(5).

*breathe*, *blink* _TARGET_ _VALUE_ [_KEY_=_VALUE_...]
	Start a pattern. Its times are *period*, or *rise*, *on*, *fall* and
	*off*.

*play* _SCENE_ [_KEY_=_VALUE_...]
	Play a scene, or an effect by its name. The keys override the scene's.

*next* _SCENE_... [_KEY_=_VALUE_...]
	Play the scene after the one of these that is showing, or else the first.
	Each *target* keeps its own place. This needs *ledd*.

*stop* _NAME_ [*fade*=_TIME_]
	End the layer of this name, or if there is none, the layers that play the
	scene of this name. *manual* is all that *set*, *breathe* and *blink*
	began, and *all* goes back to the start-up scene.

*list*
	List the scenes and effects; with *--json*, the lights and devices too.

*stream* _TARGET_ [_KEY_=_VALUE_...]
	Show a frame for each line of hex on stdin: RRGGBB for each pixel, or
	two digits for a single LED. Each frame gets one tick, so the program
	that makes them needs no clock. It returns once the last is shown, which
	stays for *timeout*, or without *ledd* for good. The keys are those of
	the request *stream* in *ledd-protocol*(7), but *pace* is *queue* by
	default. The first bad line ends it.

*sacn* [*--listen* _ADDRESS_[:_PORT_]] _TARGET_=_UNIVERSE_[:_SLOT_]... [_KEY_=_VALUE_...]
	Pass E1.31 (sACN) from the network to *ledd*, until stopped. Each target
	takes a slot for each channel, from _SLOT_ or 1 on, and must fit in its
	universe. It shows while its universe has a source: the one of the highest
	E1.31 priority, and among equals the one that is showing.

	*priority*=_N_ is the layer's priority, by default 50. *timeout*=_TIME_ is
	how long the last picture stays once its source has ended, by default 0s.
	*sync=ignore* shows data without waiting for synchronisation packets, which
	LedFx needs over Wi-Fi. If a light or device has one of these names, the
	word is a target.

	It takes unicast on UDP port 5568 of every IPv4 address, and multicast
	on the default route's interface. With *--listen*, it binds and joins on
	that address only, and can share the port with a sender on the same
	machine. *E1.31 has no authentication*: whoever can reach the port can set
	these lights.

	*ledd* must be running at the start, and may restart later. SIGUSR1,
	SIGINT and SIGTERM print the packet counters and each universe's source.
	The unit _ledd-sacn.service_, which is disabled by default, runs it with
	the words of *SACN\_ARGUMENTS* in _/etc/ledd/sacn.env_.

*brightness* [_LIGHT_] [[*+*|*-*]_N_[*%*]] [*fade*=_TIME_]
	Print, set or move a light's own level, or with *all* every light's. Without
	a light, it is the master level. This needs *ledd*.

*reload*
	Make *ledd* reread its files. With a fault in any, nothing changes.

*watch* [*duration=*_TIME_]
	Draw the lights live, with their pixels' numbers, the layers and the buses'
	load. Into a pipe, print each light in hex at every change. Without *ledd* it shows the pins
	of a simulated chip, and what was last set on a real one.

*render* _SCENE_ [_KEY_=_VALUE_...] *-o* _FILE_
	Draw a scene as an SVG picture of pixels against time. No chip is used.
	While *ledd* runs, its files are read, unless *-c* or *LEDCTL_CONFIG* names
	another.

```
$ ledctl --sim set ring:1-6 teal ring:7+ring:12 red+blue
$ ledctl --sim get ring:6-7
ring:6 008080
ring:7 ff0000
$ ledctl --sim play spin color=blue duration=300ms
$ printf 'ff0000\\n00ff00\\n' | ledctl --sim stream ring:1
$ ledctl render thinking -o thinking.svg
```

If stderr is a terminal, a note says why a change will not be seen: a layer of a
higher priority covers it, or the light's or the master brightness is 0.

# SCENES FOR SCRIPTS

These two show a scene for as long as they run. With *ledd*, it is a layer of
its own, unless *layer* names one. It ends even if *ledctl* is killed, and it
returns if *ledd* restarts. Without *ledd*, they keep its chips to themselves
until they end, so other commands for those chips fail, and SIGKILL leaves the
light on. A scene with a *duration* or *repeat* still ends by that.

*during* _SCENE_ [_KEY_=_VALUE_...] *--* _COMMAND_...
	Show the scene while the command runs. All after *--* is the command's.
	So are the input and output, Ctrl-C, and a SIGTERM, SIGINT, SIGHUP,
	SIGQUIT, SIGUSR1, SIGUSR2 or SIGALRM sent to *ledctl*.

	*ledctl* ends as the command does, with its status or by its signal. The
	status is 127 if there is no such command, and 126 if it cannot be run.

	*success=*_SCENE_ plays afterwards if the status is 0, and else
	*failure=*_SCENE_. They play as with *play*, on the *target* that the
	command line gives, if it gives one. Neither plays if you end the command
	with Ctrl-C or a signal to *ledctl*.

	Bad input runs nothing, and gives status 2. If a chip or *ledd* fails,
	there is one warning, and the command runs all the same.

*feed* _SCENE_ [_KEY_=_VALUE_...]
	Make each line of stdin the scene's *value*, as for *progress*, *meter*,
	*gauge* and *point*. *min* and *max* are the numbers that mean 0 and
	100%, by default 0 and 100. Either may be negative, or the larger. A
	number beyond one of them counts as that one.

	A line's number is its first that is no part of a name: 48.5 in
	"cpu0: 48.5 C". A comma is a decimal point. Lines without a number are
	skipped, with one warning. A carriage return ends a line too.

	When lines come faster than the light can follow, the newest wins. The
	scene starts with the first number. At the end of the input it shows the
	last one, and ends.

	The status is 1 if the first or the last number cannot be shown. A
	failure in between is one warning.

```
$ ledctl --sim during thinking success=success failure=error -- sleep 0.1
$ seq -60 0 | ledctl --sim feed meter min=-60 max=0
```

# CHIPS AND FILES

*chips*
	List the supported chips and their addresses.

*detect* _BUS_ [*--yes*]
	Look for chips, and print a configuration that works as it is. Each chip
	gets its *current*, its *rext* if it has one, and a starter light that takes
	the channels as rgb pixels; *map* finds the real wiring. The limits are the
	defaults, or those that a command has given. *Check rext on the board*, since
	it cannot be measured over the bus. Comments say how, and what cannot be
	told apart.

	It asks first, tries only the supported chips' addresses, and writes no
	data. Reading an ID sends a register number, though, which a PCF8574 at
	one of those addresses would put on its pins.

*check* [_FILE_] [*--all*]
	Report every fault of a configuration and its _scenes.d_ on stderr, as
	_file_:_line_: _cause_. It also warns, with exit status 0, of a bus that
	cannot reach *fps* at 100 kHz, of a *rext* below the datasheet's least, and
	of a *current* that the chip misses by more than a tenth. For each of your
	scenes, and with *--all* the shipped ones, it says whether a chip would
	run it, or why not.
	Without _FILE_, *-c* or *LEDCTL_CONFIG*, it reads the files of the *ledd*
	that runs, if one does.

*status*
	Show each chip's ID, *current*, flags and health; with *ledd* also its
	counts of faults, the layers and what runs each, the frame rate and the
	buses' load. If the chip cannot give exactly *current*, the current in
	effect stands beside it. The flags *under-voltage*,
	*over-temperature*, *thermal-roll-off*, *rext-open* and *rext-short* (or
	over-current) are faults; *standby*, *power-on*, *pattern-running* and
	*pattern-ended* are not. One that cleared when it was read is kept until
	*status* has shown it. A chip that does not answer gives exit status 1,
	or 3 if *ledd* reports it.

*diagnose*
	AW210xx: find open and shorted LEDs, by pin and pixel. Every pin is lit
	at 1 mA for a moment, and the light is then restored. It fails if the
	chip stops meanwhile. A pin without an LED reads as open, which is no
	fault if the configuration's lights leave it out. In JSON, each of
	*devices* has *name*, the pins that are *open*, *short* and *unwired*,
	and the faulty ones' *pixels*; *untested* names the chips that cannot do
	it.

	An AW21036 with EN low answers, but finds nothing. So if its lights leave
	pins out and no pin reads as open, the result is *inconclusive*, with exit
	status 0. LEDs on a higher supply than the chip's VDD read as shorted.
	Both get a note on stderr, which is *hint* in JSON.

*map*
	Light each channel of the device in turn, ask what lit, and print the
	*[light]* sections that say so, with the shortest *channels* and *order*.
	The questions go to stderr. Each answer is a line:

	- *3 g*: a pixel's number and its colour, which is r, g, b, w for white or
	  warm white, or c for cool white. These pixels become the light *ring*.
	- a name: a single LED, which becomes a light of that name.
	- an empty line: nothing lit.
	- *-*: take back the last answer.
	- *q*: finish, and leave out the other channels.

	A bad answer is asked for again. So is one that another channel has; if it
	is then repeated it is taken, and the other channel lights again. If a
	pixel has other colours than most, its channels and the dark ones are
	asked about once more. If it still differs, it becomes a light of its own,
	such as *ring-3*.

	A channel stays within *current*, and is dimmed to at most 5 mA on average.
	The light is restored afterwards. If the input ends before each channel has
	had an answer, nothing is printed, and the status is 2. In JSON, each of
	*lights* has *name*, *channels* and *order*.

*identify* [_LIGHT_|_LIST_] [*hold=*_TIME_]
	Light and name each channel of the device in turn, or those in _LIST_, and
	restore the light. With a light, or a part such as ring:1-3, it goes through
	each pixel's colours, and names them as "ring:3 green = top:8". In JSON, such
	a line is as in the request *wiring* of *ledd-protocol*(7). On a terminal it
	waits for Enter, and else for *hold*, by default 1s.

*config* [_KEY_[=_VALUE_]...]
	Show or change the device's settings. Alone, it lists each with the
	values that it takes, and without *ledd* marks the remembered ones. One
	that the configuration sets is changed there. A change is refused if the
	configuration could not run with it, as with *force-duty* beyond the
	*budget*.

*sleep* [*deep*], *wake*
	Enter and leave standby, which keeps the levels. *set* wakes the chip
	too. *deep* also pulls the line of *enable-gpio* low, until the chip is
	next used.

*reset*
	The chip's own reset, which forgets the levels.

*reg read* _REG_, *reg write* _REG_ _VALUE_, *reg dump* [*--all*], *reg list*
	_REG_ is *0x6e*, *GCCR* or *GCR.CHIPEN*; *list* names them. Values are
	hex with 0x, else decimal. *dump* decodes the fields, and without *--all*
	leaves out the registers that clear when read. The IS31FL3196A cannot be
	read.

	*A write goes round the current limit, at your own risk.* It lasts until
	a command needs that register. The AW210xx's broadcast address is reached
	only in this way, as address *0x1c* with *force=yes*.

*sim open*|*short*|*good* _LIST_
*sim power-loss*|*dip*|*heat* [_CELSIUS_]|*cool*|*unplug*|*plug*|*pins*
	Make a simulated chip fail or recover, or print its pins' currents.

```
$ ledctl -d aw21036@1 config pwm-frequency=32kHz spread-spectrum=15%
$ ledctl -d aw21036@1 reg read GCR.CLKFRQ
0x01
$ ledctl --sim sim open 14
$ ledctl --sim diagnose || echo "status $?"
chip: pin 14 is open (ring:5, green)
status 3
```

# AW9120 PROGRAMS

*chipctl-asp*(7) describes the language. _FILE_ may be *-*.

*asp assemble* _FILE_ [*-o* _OUTPUT_]
	Print a hex word a line, or write big-endian words.

*asp disassemble* _FILE_
	Print source for either of those.

*asp run* _FILE_ [*pins=*_LIST_] [*start=*_N_] [*hold=yes*]
	Load source or words, and give every pin, or these, to the program, at
	*current*. *set* takes a pin back. Brightness does not apply to a
	program, and a budget counts its pins as fully on.

*asp stop*, *asp resume*, *asp step*, *asp repeat*
	Hold the program, with its pins as they are; let it go on; run one
	instruction; run one without moving on. The last three fail if no program
	is loaded, or the chip is asleep.

*asp state*, *asp read*, *asp clear*
	Show the program counter and registers; print the memory as *assemble*
	would; darken the program's pins and empty the memory.

```
$ ledctl -d aw9120@1 asp run /usr/share/chipctl/examples/comet.asp
$ ledctl -d aw9120@1 asp stop
$ ledctl -d aw9120@1 asp step
```

# WITH AND WITHOUT LEDD

*With ledd*, everything shown is a layer, and a command returns once its change
has reached the chips. It is an error to give a *-c* file or a *-d* setting that
differs from *ledd*'s. So are *reg write*, *reset*, *sleep*, *wake*, *asp run*
and the other commands that would change a chip behind its back. A chip that
*ledd* does not hold is driven directly.

*Without ledd* there are no layers, and the newest command wins. *stop all* is
then the same as *off*, and any other *stop* does nothing.

*on* and *toggle* work from the chip's saved state. *off* _TARGET_ keeps what it
puts out there, a pattern or a scene on the chip too, until *on* brings it back
or another command sets those pixels. A bare *off* and *reset* forget it. A
sleeping chip counts as off, and *on* wakes it. If the engine is busy by then,
or the budget has to dim an AW9120's scene, the light comes back steady, with a
warning. In *status*, a light's _scene_ is always null.

*ledctl* cannot see how far a chip's pattern has got. So a *fade* from a pattern
starts from dark, and *on* brings a pattern back without a fade.

Asking again for a pattern that the chip is running, with the same times, lets
it go on. The AW210xx take a new color in mid-cycle. The AW9120 starts again for
a new color, because that is part of its program. The IS31FL3196A takes a new
color too, but it cannot be read, and may have lost power. So it goes on until
it has run one whole cycle, and the first request after that starts it again.

A still scene is left on the chip, and so is an endless *breathe* or *blink*: it
runs on the chip's own engine, with a silent bus. The chip takes its nearest
times, and *ledctl* says so if one is off by more than 10% and 50 ms. *play*
leaves a scene to the chip as *ledd* would, on the AW9120 also *steps* and
*spin*; see ENGINES in *ledd.ini*(5).

The AW210xx have one engine and the IS31FL3196A two, all of which take channels
in threes. The AW9120 runs one pattern, as a generated program. What does not
fit is an error, and *engine=host* runs it from *ledctl* instead. If a *set*
lights one channel of such a three, the other two stop at their peak. So does a
scene on an AW9120 that the budget has to dim, with a warning.

Anything else keeps *ledctl* in the foreground, and another command for that
chip fails after 4 s, naming it. What was there comes back after *duration* or
*repeat*, and on SIGINT, SIGTERM and SIGHUP. With *engine=chip*, the chip counts
the cycles, *ledctl* returns at once, and the pixels end dark. On the AW9120,
*set* with *fade* and *engine=chip* leaves the fade to the chip. Its slowest
step takes a second, so a fade between close levels may end early, with a note.
A fade goes on while you set other pins, but under a budget a falling one ends.

In the foreground, *ledctl* checks the chips as *ledd* does, and sends the light
again after a power cut. It gives up, with status 1, on a chip that has not
answered for 5 s.

```
$ ledctl -d aw21036@1 breathe rgb:2 blue rise=1s fall=1s
$ ledctl -d is31fl3196a@1 blink rgb:1 red on=260ms off=780ms
$ ledctl -d aw9120@1 set all on fade=2s engine=chip
```

# SETTINGS

A setting comes from the command line, else from the configuration's device at
that bus and address, else from what is remembered, else from its default.
*config* lists the values in force, and all values that a setting takes.

A setting that a command or a C program names is remembered. It is saved before
the first write, so it holds even if the command is killed or the chip does not
answer. The value *default* takes one back. Remembered settings outlast *sleep*,
*reset* and the chip's power, but not a reboot, so put a board's *rext* and
*current* in the configuration.

A chip that the configuration in use does not describe also keeps the settings
of the last configuration that drove it. A key that you remove from a device's
section stops applying, with a warning if *current* or *rext* rises by that.

No setting lets a pin pass *current*, and a channel at level 0 is dark in every
mode. The modes *force-duty*, *rgb-mode*, *single-byte*, *group*, *audio* and a
logarithmic *curve* rule out the chip's own patterns.

## All chips

*current* (10mA)
	The most that a pin may sink while it is on, rounded down to what the
	chip can do. Below the chip's lowest step, and above 100mA, it is refused.
	The figure is nominal, so leave room below the LED's rating. At full scale
	an AW210xx may be 5% off, and its pins another 5%. An AW9120 may be 25%
	off, and its pins another 10%. The IS31FL3196A has no stated tolerance.

*gamma* (2.2)
	From level to duty cycle. With 1, a level is an 8-bit chip's register
	value.

*order* (rgb)
	The wiring that *rgb* and *all* assume: any order of rgb or rgbw, or
	*mono* for single LEDs.

*burst* (32)
	Data bytes in one write, on chips that take blocks. More than 32 needs an
	adapter with plain I2C transfers.

*dimming* (pwm)
	*fine* also uses each channel's current register, for many more steps at
	the dim end. Between two writes a pin may dip, but never overshoots. An
	LED's colour can shift a little with its current. Not on the
	IS31FL3196A, nor in the modes above.

*enable-gpio* (none)
	The line on EN, PDN or SDB, which is driven high: a name (*GPIO17*), or a
	GPIO chip's name, label or path and a line (*gpiochip0:17*). After
	*ledctl* exits, a Raspberry Pi's kernel keeps the line driven, and others
	may not. An AW9120's PDN must rise at least 100 us after its supply, so
	it needs this or a delay circuit, and must not be tied high.

	Chips may share a line. It then goes low with the *sleep deep* of the
	last one. While another program has one of them open, *sleep deep* is
	refused.

	An AW9120, AW21024 or AW21018 that does not answer is restarted with a
	low pulse on the line, by any command and by *ledd*. There is no pulse
	while another chip needs the line.

## AW21036, AW21024 and AW21018

*rext* (4k)
	The board's current-setting resistor. *A value above the real one lets
	more than current flow.* The datasheets' least is 1.6k for the AW21036
	and AW21024, and 2k for the AW21018. A lower value gets a warning.

*channel-current* (100%)
	A lower limit for some channels: *1-3:5mA+6:50%*.

*white-balance* (100%/100%/100%)
	Scales the first, second and third channel of each three. Not on the
	AW21018.

*pwm-frequency*, *phase-delay*, *phase-invert*
	The PWM's frequency, the highest by default; staggering the channels;
	the channels whose even ones are inverted.

*spread-spectrum*, *spread-period*, *slew-rise*, *slew-fall*
	Against interference.

*force-duty* (none)
	Channels without PWM: each is fully on at any level above 0.

*rgb-mode* (off)
	Each three shares one PWM level, and gets its colour from the current.

*group* (none), *group-level*, *group-color*
	Threes that take *group-level* as their PWM level while any of their
	channels is set above 0. Their colour is their *own*, or *group-color*.

*manual-pattern* (off), *manual-ramp*, *manual-rise*, *manual-fall*
	The group shows *pattern-min* or *pattern-max* instead, and may ramp
	between them.

*pattern-min*, *pattern-max*, *pattern-start*, *pattern-end*
	The floor and peak of the chip's patterns, the phase that they start in,
	and whether a counted one ends dark or lit.

*power-save* (off)
	Standby by itself while all is dark. It is kept off during patterns,
	groups and forced duty.

*open-threshold*, *short-threshold*
	For *diagnose*: the pin's voltage above ground, and below the supply.

*thermal-roll-off* (off), *thermal-threshold*
	The current that is left above that temperature.

*over-temperature*, *under-voltage* (protect), *over-current* (85mA)
	Whether the chip switches itself off, only raises its flag, or neither;
	and the threshold of the over-current protection.

## AW21018 only

*pwm-bits* (9+3)
	*8*, *9*, *12*, or 12 made of 9 and dither, which runs at 32 kHz where
	plain 12 run at an audible 4 kHz. The chip's patterns make it 8 while
	they run.

*single-byte* (off)
	One byte for each level, at 8 bits.

*update-timing* (cycle), *latch-current* (off)
	Whether the latch waits for the end of a PWM cycle, and whether the
	channels' currents wait for the latch.

*broadcast* (on), *power-save-2* (off)
	Whether it answers the broadcast address; the bit APS2E, which the
	datasheet does not explain.

## AW9120

*channel-current* (100%), *outputs* (all)
	A lower limit for some pins, in steps of 3.5mA; the pins that are enabled.

*curve* (linear), *pwm-frequency*
	The chip's own *log* or *log10* curve goes with *gamma=1*. Programs from
	other drivers expect *log*, which the chip has after a reset.

*interrupt* (off), *after-interrupt* (run)
	Whether a program's end pulls INTN, and what the program does once
	*status* has read that.

*write-protect* (off)
	The chip ignores other software's writes between ours.

## IS31FL3196A

*outputs* (all)
	The pins that are enabled.

*pattern-delay* (0s), *pattern-rest* (auto), *pattern-hold* (none)
	For each output, the wait before a pattern starts and the dark time
	between its cycles, as in *2:520ms+3:1040ms*; and whether it stays at its
	first peak (*on*) or after its first cycle (*off*).

*breathing-mark* (none)
	The output whose cycle the pin CLK/V\_BM marks. *That pin rises to the
	chip's supply, which can be 5 V and damage a 3.3 V input.* The datasheet
	advises 10k in series. At 5 V, use a divider or a level shifter.

*audio* (off), *audio-gain*, *agc*
	The audio input modulates the lit outputs.

*cascade* (master)
	Of two chips that share a clock, set the master first.

# EXIT STATUS

*0*
	Done.

*1*
	The bus, the chip or *ledd* failed.

*2*
	A bad command, value or file. Nothing was written.

*3*
	*status* or *diagnose* found a fault.

Once *during* has started its command, the status is that command's.

# ENVIRONMENT

*LEDCTL_DEVICE*, *LEDCTL_CONFIG*, *LEDCTL_SOCKET*
	Defaults for *-d*, *-c* and *-s*. Unlike *-s*, *LEDCTL_SOCKET* lets
	*ledctl* drive the chips itself when nothing answers there.

*CHIPCTL_RUNTIME_DIR*
	Where each chip's settings and levels are kept between commands. The
	default is _/run/chipctl_, or _/tmp/chipctl-UID_ for a user who cannot
	write there. What that user's folder holds is still found once
	_/run/chipctl_ has appeared. Under *sudo*, the calling user's *current* and
	*rext* apply if they are lower.

*NO_COLOR*
	Makes *watch* print hex.

# SEE ALSO

*ledd*(8), *ledd.ini*(5), *ledd-protocol*(7), *chipctl-asp*(7), *libchipctl*(3)
