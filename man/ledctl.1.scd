ledctl(1)

# NAME

ledctl - drive I2C LED driver chips

# SYNOPSIS

*ledctl* [*-d* _DEVICE_] [*-c* _FILE_] [_OPTION_...] _COMMAND_ ...

# DESCRIPTION

*ledctl* sets levels, colours, patterns, settings and registers on the AW21036,
AW21024, AW21018, AW9120 and IS31FL3196A. It hands a command to *ledd*(8) if
that is running and holds the chip, and else talks to _/dev/i2c-N_ itself.

It also drives related parts, whose facts come from working drivers and not from
datasheets; *chips* lists them. A smaller AW210xx is like the AW21018, an
IS31FL319x like the IS31FL3196A, and a part at 0x54 like the SN3218.

```
$ ledctl -d aw21036@1:0x34,rext=4k,current=15mA set rgb:1 orange
$ ledctl -d aw21036@1:0x34 get rgb:1
rgb:1 ffa500
```

If you are new to chipctl, start with *chipctl-tutorial*(7). It explains the words
of this page: device, light, scene and layer. The *budget* is a limit on the
current of all LEDs together, and a *tick* is the time of one picture, by default
a 60th of a second; *ledd.ini*(5) sets both.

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

*-o*, *--output* _FILE_
	Where *render* and *asp assemble* write.

*-y*, *--yes*
	Let *detect* go ahead without asking.

*--all*
	Make *check* and *reg dump* leave nothing out.

*--animate* ring|row
	Make *render* draw the light itself, in this shape.

*--listen* _ADDRESS_
	Where *sacn* listens.

*-h*, *--help*
	Describe *ledctl*, or one command with an example. After *play* or an
	effect, as in *ledctl play spin --help*, it lists the keys that apply.

*-V*, *--version*
	Print the version.

# DEVICES

A device is one chip: _CHIP_@_BUS_[:_ADDRESS_][,_KEY_=_VALUE_...].

_CHIP_ is one of those that *chips* lists. _BUS_ is a number, a path such as
_/dev/i2c-1_ or a link to it, or *sim*. _ADDRESS_ is hex, as *i2cdetect*(8)
prints it, and by default the chip's lowest. One that the chip cannot have needs
*force=yes*. The keys are those of *chipctl-settings*(7).

A chip that has an ID is identified before any data is written to it. Opening a
chip neither resets it nor disturbs its light.

# TARGETS AND VALUES

Channels and pixels count from 1, as the pins do. A _LIST_ is *3*, *1-12*,
*12-1* or *1,4,7-9*. After a name it belongs to that name, so *ring 1-3* is
*ring:1-3*. A *+* joins several targets, or several values.

A key that the effect does not use, as in *play solid value=30*, gets a warning
on stderr. So does an option that its command does not use.

_LIST_
	Channels of the only device, or of the one given with *-d*.

*rgb*, *rgb:*_LIST_
	That device's channels as RGB pixels: *rgb:2* is channels 4, 5 and 6.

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

One value may be several words, as in *set ring 255 0 0* or *fade=2 s*. What has
two likely meanings, such as *brightness=0.5*, is refused with both spellings.

# LIGHT

*set* _TARGET_ _VALUE_ [_TARGET_ _VALUE_...] [_KEY_=_VALUE_...]
	Set these pixels in one frame, and leave all others alone.

*get* [_TARGET_]
	Print a line for each pixel, in a form that *set* accepts. It has the value
	that was asked for, before gamma, brightness and budget.

*off* [_TARGET_] [*fade*=_TIME_]
	Switch these pixels off. Without a target, switch all off and end the notices.

*on* [_TARGET_] [*color*=_VALUE_] [*scene*=_SCENE_|*none*] [*brightness*=[*+*|*-*]_N_%] [*fade*=_TIME_]
	Bring back what *off* has hidden, or else show the light's last colour. The
	keys change the light in the same fade. *SWITCHING AND DIMMING* in
	*ledd.ini*(5) has the rules.

*toggle* [_TARGET_] [_KEY_=_VALUE_...]
	Switch the target off if any of it is on, and else on, with the keys of *on*.
	A blinking light counts as on.

*breathe*, *blink* _TARGET_ _VALUE_ [_KEY_=_VALUE_...]
	Make these pixels breathe or blink. Give the length of a cycle as *period*,
	or its parts as *rise*, *on*, *fall* and *off*.

*play* _SCENE_ [_KEY_=_VALUE_...]
	Play a scene, or an effect by its name. The keys override the scene's.

*next* _SCENE_... [_KEY_=_VALUE_...]
	Play the scene after the one of these that is showing, or else the first.
	A scene that has given way to its *then* still counts as showing.
	Each *target* keeps its own place, and a light that is off starts at the
	first. The word *none* is a place where none of them plays, so *next mute none*
	is a mute button. This needs *ledd*.

*stop* _NAME_ [*fade*=_TIME_]
	End the layer of this name, or if there is none, the layers that play the
	scene of this name. *stop manual* ends all that *set*, *breathe* and *blink*
	began. *stop all* forgets everything, and goes back to the start-up scene.

*list* [*scenes*|*lights*|*layers*]
	List the scenes and effects, the lights, and the layers that *ledd* is
	showing, or just one of these. *--json* gives all, and the devices too.

*stream* _TARGET_ [_KEY_=_VALUE_...]
	Show a frame for each line of hex on stdin: RRGGBB for each pixel, or
	two digits for a single LED. Each frame gets one tick, so the program
	that makes them needs no clock. The first bad line ends the command.

	Spaces or commas may group the digits, and a group may start with # or 0x.
	Lines may end in LF, CRLF or CR. One that starts with # and a space is a
	comment.

	It returns once the last frame is shown. That frame stays for *timeout*, or
	for good if there is no *ledd*. The keys are those of the request *stream*
	in *ledd-protocol*(7), except that *pace* is *queue* by default. If *ledd*
	restarts, the frames of that time are dropped, and the newest shows when it
	is back.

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
	Print, set or move a light's dimmer, or with *all* every light's. Without a
	light, it is the master level, which needs *ledd*.

*reload*
	Make *ledd* reread its files. With a fault in any, nothing changes.

*watch* [*duration=*_TIME_]
	Draw the lights live, with their pixels' numbers, the layers and the buses'
	load. Into a pipe, print each light in hex at every change. Without *ledd*,
	it shows the pins of a simulated chip, and what was last set on a real one.

*render* _SCENE_ [_KEY_=_VALUE_...] *-o* _FILE_
	Draw a scene as an SVG picture of pixels against time. With *--animate*, the
	picture is of the light, and plays in a browser. No chip is used.
	While *ledd* runs, its files are read, unless *-c* or *LEDCTL_CONFIG* names
	another.

Some examples:

```
$ ledctl --sim set ring:1-6 teal ring:7+ring:12 red+blue
$ ledctl --sim get ring:6-7
ring:6 008080
ring:7 ff0000
$ ledctl --sim play spin color=blue duration=300ms
$ printf 'ff0000\\n00ff00\\n' | ledctl --sim stream ring:1
$ ledctl render thinking --animate ring -o thinking.svg
```

If stderr is a terminal, a note says why a change will not be seen: a layer of a
higher priority covers it, the light's or the master brightness is 0, or *stop* has
found no such layer.

# SCENES FOR SCRIPTS

These two show a scene for as long as they run. With *ledd*, it is a layer of
its own, unless *layer* names one. It ends even if *ledctl* is killed, and it
returns if *ledd* restarts. A scene with a *duration* or *repeat* still ends by
that.

Without *ledd*, the scene steps aside while another command uses one of its
chips, and then returns over the light that this has left. So of two such scenes
on one chip, only the newer shows. If that command gives a lower *current* or
another *rext*, the scene keeps to it from then on. SIGKILL leaves the light on.

*during* _SCENE_ [_KEY_=_VALUE_...] *--* _COMMAND_...
	Show the scene while the command runs. The words after *--* are the command
	and its arguments. It gets the input and output of *ledctl*, and Ctrl-C.
	*ledctl* also passes on SIGTERM, SIGINT, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2 and
	SIGALRM.

	*ledctl* ends as the command does, with its status or by its signal. The
	status is 127 if there is no such command, and 126 if it cannot be run.

	*success=*_SCENE_ plays afterwards if the status is 0, and else
	*failure=*_SCENE_. They play as with *play*, on the *target* that the
	command line gives, if it gives one. Neither plays if you end the command
	with Ctrl-C or a signal to *ledctl*.

	Bad input runs nothing, and gives status 2. If a chip or *ledd* fails, or
	*ledd* does not answer in 1.5 s, there is one warning, and the command runs
	all the same.

*feed* _SCENE_ [_KEY_=_VALUE_...]
	Make each line of stdin the scene's *value*, as for *progress*, *meter*,
	*gauge* and *point*; a scene with another effect is refused.
	*min* and *max* are the numbers that mean 0 and
	100%, by default 0 and 100. Either may be negative, or the larger. A
	number beyond one of them counts as that one.

	*NUMBERS IN TEXT* in *ledd.ini*(5) says which number of a line counts, and how
	*field* and *match* choose another. Lines without one are skipped, with one
	warning. A carriage return ends a line too, and indented JSON counts as one.

	When lines come faster than the light can follow, the newest wins. The
	scene starts with the first number. At the end of the input it shows the
	last one, and ends.

	The status is 1 if the first or the last number cannot be shown. A
	failure in between is one warning.

For example:

```
$ ledctl --sim during thinking failure=error -- sleep 0.1
$ seq -60 0 | ledctl --sim feed meter min=-60 max=0
```

# CHIPS AND FILES

*chips*
	List the supported chips and their addresses.

*detect* _BUS_ [*--yes*] [*--all*]
	Look for chips, and print a configuration that works as it is. Each chip
	gets its *current*, and a starter light that takes the channels as rgb
	pixels; *map* finds the real wiring. Limits that a command has given are
	kept. Comments say how to find the board's *rext*, and what cannot be told
	apart. Of parts that look alike, it names the one whose settings are
	remembered, or else the first in *chips*.

	It asks first, tries only the supported chips' addresses, and writes no
	data. Reading an ID sends a register number, though, which a PCF8574 at
	one of those addresses would put on its pins. Only *--all* tries the SN3218's
	address, 0x54, which EEPROMs share, and on a PC's SMBus 0x30 to 0x37, where
	memory modules take commands.

*check* [_FILE_] [*--all*]
	Report every fault of a configuration and its _scenes.d_ on stderr, as
	_file_:_line_: _cause_. It also warns, with exit status 0, of a bus that
	cannot reach *fps* at 100 kHz, of a *rext* that is not named or too low, and
	of a *current* that the chip misses by more than a tenth. It warns of a
	monitor's source that this machine lacks, and lists those that it has.
	It names the sensor, disk or unit that each monitor has chosen.
	For each of your scenes, and with *--all* the shipped ones, it says whether
	a chip would run it, or why not.
	Without _FILE_, *-c* or *LEDCTL_CONFIG*, it reads the files of the *ledd*
	that runs, if one does.

*status*
	Show each chip's ID, *current*, flags and health. If the chip cannot give
	exactly *current*, the current in effect stands beside it, and so does a
	*rext* that is only assumed. With *ledd*, it
	also shows the counts of faults, the lights, the layers and what runs each,
	the frame rate and the buses' load.

	A light's line gives the state of its switch, so it can say off while a notice
	shows there.

	The flags *under-voltage*, *over-temperature*, *thermal-roll-off*,
	*rext-open* and *rext-short* are faults. The last can also mean an
	over-current. The flags *standby*, *power-on*, *pattern-running* and
	*pattern-ended* are no faults. A chip clears some flags when they are read,
	so those are kept until *status* has shown them.

	A chip that does not answer gives exit status 1, or 3 if *ledd* reports it.

*diagnose*
	Test the board. Every chip must answer, and each AW210xx looks for open and
	shorted LEDs: it lights every pin at 1 mA for a moment, and then gets its
	light back. A pin without an LED reads as open, which is no fault if the
	configuration's lights leave it out.

	The report is always whole. The status is 1 if a chip is missing or could
	not finish its test, else 3 if an LED is faulty, and else 0.

	In JSON, each of *devices* has *name*, the pins that are *open*, *short* and
	*unwired*, and the faulty ones' *pixels*. *untested* names the chips that
	answer but have no such test, and each of *failed* has *name* and *error*.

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

	If the chip or *ledd* goes away, it prints the sections for the answers so far,
	and fails.

	A bad answer is asked for again. So is one that another channel has; if it
	is then repeated it is taken, and the other channel lights again. If a
	pixel has other colours than most, its channels and the dark ones are
	asked about once more. If it still differs, it becomes a light of its own,
	such as *ring-3*.

	A channel stays within *current*, and is dimmed to at most 5 mA on average,
	unless a setting such as *force-duty* makes it ignore its level.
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

*sleep* [*deep*]++
*wake*
	Enter and leave standby, which keeps the levels. *set* wakes the chip
	too. *deep* also pulls the line of *enable-gpio* low, until the chip is
	next used.

*reset*
	The chip's own reset, which forgets the levels.

*reg read* _REG_++
*reg write* _REG_ _VALUE_++
*reg dump* [*--all*]++
*reg list*
	_REG_ is *0x6e*, *GCCR* or *GCR.CHIPEN*; *list* names them. Values are
	hex with 0x, else decimal. *dump* decodes the fields, and without *--all*
	leaves out the registers that clear when read. The IS31FL3196A cannot be
	read.

	*A write goes round the current limit, at your own risk.* It lasts until
	a command needs that register. The AW210xx's broadcast address is reached
	only in this way, as address *0x1c* with *force=yes*.

*sim open*|*short*|*good* _LIST_
	Give these pins of a simulated chip an open, a shorted or a good LED.

*sim power-loss*|*dip*|*heat* [_CELSIUS_]|*cool*|*unplug*|*plug*
	Make a simulated chip fail or recover.

*sim pins*
	Print the current on each pin of a simulated chip.

Some examples:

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

*asp stop*
	Hold the program, with its pins as they are.

*asp resume*, *asp step*, *asp repeat*
	*resume* lets the program go on, and *step* runs one instruction. *repeat*
	runs one too, but does not move on to the next. They fail if no program is
	loaded, or if the chip is asleep.

*asp state*
	Show the program counter and the registers.

*asp read*
	Print the program memory, as *asp assemble* would.

*asp clear*
	Darken the program's pins, and empty the memory.

For example:

```
$ ledctl -d aw9120@1 asp run /usr/share/chipctl/examples/comet.asp
$ ledctl -d aw9120@1 asp stop
$ ledctl -d aw9120@1 asp step
```

# WITH LEDD

Everything that *ledd* shows is a layer; see *LAYERS* in *ledd.ini*(5). A
command returns once its change has reached the chips.

*ledd* owns its chips. So it is an error to give a *-c* file or a *-d* setting
that differs from its own. *reg write*, *reset*, *sleep*, *wake*, *asp run* and
the other commands that would change a chip without its knowledge are refused
too. A chip that *ledd* does not hold is driven directly.

# WITHOUT LEDD

There are no layers, and the newest command wins, so only *stop all* stops anything.
The lights' state is kept with each chip's, apart from that of *ledd*.

## Commands that return at once

A steady picture stays on the chip when *ledctl* exits. So does an endless
*breathe* or *blink*, because the chip has an *engine*: a circuit that keeps up
such a pattern by itself. *play* leaves a scene to the engine whenever *ledd*
would; see *ENGINES* in *ledd.ini*(5). The SN3218 has no engine, so there
*ledctl* stays in the foreground and draws the pattern.

```
$ ledctl -d aw21036@1 breathe rgb:2 blue rise=1s fall=1s
$ ledctl -d is31fl3196a@1 blink rgb:1 red on=260ms off=780ms
```

An engine has only certain times, and takes the nearest. *ledctl* tells you if
one is off by more than both 10% and 50 ms.

A pattern for which no engine is free is an error. Add *engine=host*, and
*ledctl* draws it instead. One that is switched off gives up its engine. *on* starts it
again, without a fade, or steady and with a warning if the engine is taken.

Except on the AW9120, an engine takes channels in triples: 1-3, 4-6 and so on.
A triple cannot mix a pattern with steady light. Suppose that *rgb:1* is
breathing and you *set 2 on*. Channel 2 is then steady, as you asked. Channels 1
and 3 stop breathing too, and stay at their brightest. A warning says so. A
scene on an AW9120 stops in the same way if the budget has to dim it.

## Commands that stay in the foreground

*ledctl* draws everything else itself, such as a *rainbow*, a *fade*, or a
*blink* with *repeat*. It keeps the chips for that time. Another command for one
of them waits for 4 s, and then fails with a message that names the holder.

What was showing before comes back when *duration* or *repeat* runs out, and on
SIGINT, SIGTERM and SIGHUP.

Meanwhile, *ledctl* checks the chips as *ledd* does, and sends the light again
after a power cut. If a chip has not answered for 5 s, it gives up with status 1.

With *engine=chip*, the chip counts the cycles of *repeat*. *ledctl* then returns
at once, and the pixels end dark. An AW9120 can also do the *fade* of a *set*:

```
$ ledctl -d aw9120@1 set all on fade=2s engine=chip
```

Its slowest step takes a second, so a long fade between close levels may end
early, with a note. The fade goes on while you set other pins. Under a budget,
though, a falling fade then ends.

## Asking again

If you ask for the pattern that a chip is running, with the same times, the
pattern goes on. The chips differ in the details:

- An AW210xx takes a new colour in the middle of a cycle.
- An AW9120 starts again for a new colour, which is part of its program.
- An IS31FL3196A takes a new colour too. But it cannot be read, and may have lost
  power unnoticed. So once it has run a whole cycle, the next request starts it
  again.

## Other software on the same chip

To save time on the bus, a command reads only the chip's ID and the registers
that the named channels depend on, among them the current limit of every pin. If
these are as the last command left them, it writes the named channels and no
others. So the named channels come out right, and no pin passes *current*,
whatever other software has written in between.

A pin that you do not name keeps the level that other software gave it, although
*get* still prints yours. On an AW210xx, that level shows from now on even if
the other program had not latched it. *wake* gives every pin its remembered
level again.

*ledctl* reads the whole chip, and puts all of it right, in these cases:

- One of those registers has changed, as after a power cut.
- A setting has changed, or there is a *budget*.
- The command starts a pattern, or changes anything else that the channels share.
- The last command failed or was killed, or there has been none since a reboot.

A chip that cannot be read gets the whole picture from every command.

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

*chipctl-tutorial*(7), *chipctl-recipes*(7), *chipctl-settings*(7), *ledd*(8),
*ledd.ini*(5), *ledd-protocol*(7), *chipctl-asp*(7), *libchipctl*(3)
