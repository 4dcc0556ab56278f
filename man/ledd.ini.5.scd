ledd.ini(5)

# NAME

ledd.ini - devices, lights and scenes for ledd and ledctl

# SYNOPSIS

_/etc/ledd/ledd.ini_++
_/etc/ledd/scenes.d/\*.ini_

# DESCRIPTION

A *[device]* is one chip, a *[light]* groups channels into pixels, a *[scene]*
says what to show on them, and *[ledd]* holds what applies to all. The main file
is read first, and then the folder _scenes.d_ next to it. It does not matter
which file holds a section, or in what order. *ledctl*(1) reads the same files
when ledd is not running.

```
[ledd]
startup = idle
budget = 400mA

[device top]
chip = aw21036
bus = 1
address = 0x34
current = 15mA

[light ring]
channels = top:1-36

[scene doorbell]
target = ring
effect = blink
color = gold
repeat = 3
priority = 80
```

*ledctl check* lists all faults with file and line, and touches no bus.
*ledctl render* draws a scene into an SVG file. *ledctl reload* applies the
files; see *RELOADING*.

# THE [ledd] SECTION

*fps* = _1-1000_
	Pictures a second while something moves. A still picture costs none, and
	nor does an animation that is wholly covered or runs on a chip. Default 60.

*startup* = _SCENE_ | none
	Plays from the start, in a layer *startup* that lies beneath priority 0.
	*ledctl off* ends it and *ledctl stop all* brings it back. Default none.

*on-exit* = off | hold | _SCENE_
	What stays on the chips when ledd stops: darkness, the last picture, or a
	scene. With hold, what a chip is running goes on. The scene must be still or
	one that the chips can run, and have no *duration*, *repeat* or *with*.
	Default off.

*remember* = yes | no
	With yes, the lights come back after a reboot or a power cut as they were:
	on or off, with their scenes and brightness. Notices and layers with a
	*duration* do not. See REBOOTS in *ledd*(8). Default no.

*brightness* = _PERCENT_
	The master level, which *ledctl brightness* changes while ledd runs. It
	passes through gamma, so 50% looks half as bright and draws about a fifth.
	Above 0 it puts out no lit pixel. Default 100%.

*budget* = _CURRENT_ | none
	The limit for the average current of all pins together, such as 400mA or
	1.5A. A picture that needs more is dimmed as a whole before it is sent, even
	if its faintest pixels go out. A chip gets brighter only after the others
	have dimmed, and a lit one that stops answering keeps its share. Channels
	with forced duty or in audio mode count at their full current, and what a
	chip runs by itself counts with all its pixels at their peak. The chips' own
	supply current is not counted, and nor is their tolerance, so leave room
	below the supply's rating. Default none.

*health-interval* = _TIME_
	How often ledd checks each chip; see FAULTS in *ledd*(8). At least 10ms.
	Default 2s.

# [device NAME] SECTIONS

*chip* = aw21036 | aw21024 | aw21018 | aw9120 | is31fl3196a
	Required.

*bus* = _NUMBER_ | _PATH_ | sim
	Required. 1 means _/dev/i2c-1_, a path may be a udev symlink, and sim is a
	simulated bus.

*address* = _HEX_
	As *i2cdetect*(8) shows it; 0x is optional. Default: the chip's lowest.

*force* = yes | no
	Allows an address that the chip cannot have by itself. Default no.

*current* = _CURRENT_
	The limit for one pin while it is on. The chip takes its nearest step
	below. The figure is nominal; *ledctl*(1) has each chip's tolerance.
	Default 10mA.

*rext* = _RESISTANCE_
	The resistor that sets an AW210xx's current range. With a value above the
	real one, more than *current* flows. Default 4k.

*gamma* = _NUMBER_
	The exponent from level to duty cycle. Default 2.2.

*order* = _ORDER_
	As for a light; it applies to the targets *rgb* and *all*. Default rgb.

*burst* = _NUMBER_
	The most data bytes in one write. Default 32.

*ledctl*(1) has the other settings, which depend on the chip. Each is a key
here too.

# [light NAME] SECTIONS

*channels* = _DEVICE_:_LIST_...
	Required. The channels in the order of the wiring, from any devices on any
	buses. They must make whole pixels.

*brightness* = _PERCENT_
	The light's own level at the start; see *SWITCHING AND DIMMING*. Default 100%.

*order* = _ORDER_
	What the channels of one pixel are. Give the letters rgb or rgbw in the
	order of the wiring, two of r, g and b for a two-colour LED, wc or cw for a
	warm and a cool white LED, or mono for single LEDs. Default rgb.

*balance* = _PERCENT_/_PERCENT_/_PERCENT_[/_PERCENT_]
	The share of their light that red, green, blue and white keep, whatever
	the wiring or the chip. If white looks blue, try *100%/70%/40%*. A warm and
	cool light takes two shares, in the order of its wiring. Default 100% each.

*white* = _TEMPERATURE_ _TEMPERATURE_
	The temperatures of the warm and the cool LED, the lower first. Default
	2700K 6500K.

Two lights may share channels. No two lights or devices may share a name, and a
name cannot be all or rgb or start with a digit.

```
[device front]
chip = aw21024
bus = 1

[device back]
chip = is31fl3196a
bus = 3

; The ninth pixel has its red and blue swapped, so its channels are reversed.
[light edge]
channels = front:1-24, back:3-1
order = rgb

[light power]
channels = back:6
order = mono
```

# [scene NAME] SECTIONS

Every key can also follow *ledctl play* _SCENE_ as _KEY_=_VALUE_, and then wins
over the file. There, none takes back a *duration*, *repeat*, *then*, *with* or
*fade*.

*target* = _TARGET_...
	The pixels; see *TARGETS*. Default all.

*effect* = _EFFECT_
	See *EFFECTS*. Default solid, or steps if there is a *step*.

*color* = _VALUE_...
	See *VALUES*. Several go to one pixel after another, and start again when
	they run out. Default white, and *lime yellow red* for gauge and meter.

*background* = _VALUE_
	What the effect shows where it is otherwise dark. A partly lit pixel blends
	into it. A single LED cannot tell colours apart, so there a colour is held
	to a quarter of *color*; a level is shown as it is. A moving scene with a
	background is drawn by the host, and not by a chip. Default none.

*step* = _VALUE_... [fade=_TIME_] [hold=_TIME_]
	One step of the effect steps. No other key may be repeated.

*period* = _TIME_
	The length of a cycle. Default 1s for blink and spin, and otherwise 4s.

*rise*, *on*, *fall*, *off* = _TIME_
	The parts of a cycle of breathe or blink. breathe splits its period between
	rise and fall, and blink between on and off. If one of that pair is given,
	the other gets the rest of *period*, or without *period* the same time. On
	the command line, *period* sets aside the file's parts, and a part the
	file's *period*.

*repeat* = _NUMBER_
	Ends the scene after so many cycles. By default it goes on.

*duration* = _TIME_
	Ends the scene after this time. With *repeat* too, the earlier end counts.

*then* = _SCENE_
	Takes over the layer at the moment when *duration* or *repeat* runs out. It
	keeps the target and the priority unless it has its own. Scenes may follow
	each other in a circle.

*with* = _SCENE_...
	Start together with this scene, and end at the latest with it. Each has its
	own layer, target and priority. A circle is a fault.

*value* = _PERCENT_
	What progress, gauge, meter and point show. Default 100%.

*brightness* = _PERCENT_
	Dims this scene only. Default 100%.

*fade* = _TIME_
	Blends in from the present light, also from the middle of another fade, and
	after the scene's end blends out to what is beneath. Default none.

*priority* = _0-255_
	See *LAYERS*. Default 50.

*layer* = _NAME_
	See *LAYERS*. Default: the scene's name.

*engine* = auto | host | chip
	What runs a moving effect; see *ENGINES*. Default auto.

*sync* = clock | none
	With clock, the effect takes its phase from the wall clock instead of its
	start. Machines whose clocks agree, as with NTP, then show the same at the
	same moment. The host draws such a scene, and it jumps when the clock is
	set. Default none.

```
[scene doorbell]
step = red hold=200ms
step = blue fade=400ms hold=100ms
repeat = 3
then = visitor
priority = 80

[scene visitor]
effect = breathe
color = blue
duration = 1min
fade = 500ms
```

# THE [mqtt] SECTION

It names the broker through which *ledd-mqtt*(8) reaches Home Assistant. ledd
and ledctl only check it.

*host* = _NAME_ | _ADDRESS_
	Required.

*port* = _1-65535_
	Default 1883, or 8883 with *tls*.

*user* = _TEXT_
	The name to log in with. Default none.

*password-file* = _PATH_
	The full path of a file whose first line is the password. The service needs
	no such key for _/etc/ledd/mqtt-password_.

*tls* = yes | no
	Encrypts the connection, and checks that the broker's certificate is made
	out to *host*. Default no, or yes with *ca-file*.

*ca-file* = _PATH_
	The full path of a PEM file with the authority that has signed the broker's
	certificate. Default: the system's authorities.

*name* = _TEXT_
	The name of the device in Home Assistant that has the lights. Default: this
	machine's host name.

*discovery-prefix* = _TOPIC_
	As set in Home Assistant's MQTT integration. Default homeassistant.

# TARGETS

Pixels and channels are numbered from 1. A _LIST_ has numbers and ranges, such
as 2,5-8; a range may run backwards. Join several targets with +, or in a file
with spaces.

_LIGHT_, _LIGHT_:_LIST_
	A light's pixels.

_DEVICE_, _DEVICE_:_LIST_
	A device's channels. They take levels, not colours.

_DEVICE_:rgb, _DEVICE_:rgb:_LIST_
	A device's channels as pixels, by its *order*.

_LIST_, rgb, rgb:_LIST_
	The same, where there is one device or *-d* has chosen one.

all
	All lights, where a shared channel goes with the first light that has it.
	Then each device that no light uses, as pixels and left-over channels.

# VALUES

[[ Level
:[ 0 to 255, 40%, on, off
|  Hex colour
:  #ff8800, ff8800, #f80; eight digits also give the white LED's level
|  Red, green, blue
:  255,136,0 or rgb(255,136,0)
|  CSS name
:  orange, teal, hotpink
|  Hue, saturation, value
:  hsv(30,100%,100%)
|  Colour temperature
:  1000K to 15000K

A colour pixel shows a level as grey. A single LED shows a colour's strongest
component, and a two-colour LED shows the components that it has. Values come
before gamma, so equal steps look equal, and any value above zero gives some
light.

An rgbw pixel gives the light that red, green and blue have in common to its
white LED, so pink looks as it does on an rgb pixel. Eight hex digits set the
four LEDs as they are written.

A warm and cool pixel mixes a temperature from its two LEDs, in mireds and at
constant total light. A temperature outside its range gives the nearer LED
alone, a level gives half of each, and a colour gives the nearest temperature.

A _TIME_ needs its unit: ms, s, min or h. A _PERCENT_ may leave out its %.

# EFFECTS

An effect's name can be played like a scene: *ledctl play spin color=blue*.
If a scene has the same name, the scene plays, and *effect* still names the
effect.

*solid*
	Steady.

*breathe*
	Swells from dark to the colour and sinks again.

*blink*
	On, then off.

*steps*
	Each *step* fades from the one before and then holds; the very first fades
	from dark. A step without times holds for an equal share of the period, and
	a *period* stretches all steps to fit. A level in a step means that much of
	*color*, and a colour stands for itself.

*spin*
	A bright head circles the pixels, with a tail half as long as the light. A
	single pixel pulses.

*rainbow*
	All hues, spread over the pixels and turning. A single LED swells instead.

*gradient*
	A blend of the colours from the first pixel to the last. With a *period* it
	closes into a ring and turns.

*twinkle*
	Each pixel glints once a period, at its own moment.

*progress*
	A bar as long as *value*, whose last pixel is partly lit. A single pixel
	shows the value as its brightness.

*gauge*
	Every pixel in one colour, which *value* picks from a blend of the colours.
	A single LED shows the value as its brightness, or blends the levels if
	*color* has only levels.

*meter*
	A bar like that of progress, with the colours as equal zones along the
	light. A single pixel takes the colour of the zone that *value* reaches.

*point*
	A spot at *value* of the way round the pixels. On 12 pixels, 0 and 100 are
	pixel 1, and 25 is pixel 4. Between two pixels, both share its light.

```
[scene heartbeat]
color = crimson
step = 100% fade=60ms
step = 30% fade=120ms
step = 80% fade=60ms
step = 10% fade=300ms hold=500ms

[scene charging]
effect = progress
color = lime
value = 40%
```

# LAYERS

Under ledd, each scene, *set* and stream of frames is a layer. A channel takes
its level from the layer with the highest priority that has it, and among equals
from the one that started last. A layer hides what is beneath even where it is
dark. Hidden layers keep their time, and show again when the cover ends.

Playing into a layer's name replaces that layer, and *ledctl stop* _NAME_ ends
it. So scenes that exclude each other share a *layer*, and programs that must
not disturb each other use different ones. Up to 256 layers can exist.

*set*, *breathe* and *blink* without a *layer* are all called manual. Such a
command takes its pixels away from earlier ones of the same priority, unless it
has a *duration* or *repeat*: then it only hides them for that time.

```
; Either replaces the other, and "ledctl stop door" ends whichever is showing.
[scene door-open]
layer = door
color = orange

[scene door-locked]
layer = door
color = green
duration = 5s
```

Asking again does not start again. If a command replaces a running layer with the
same effect and times, and neither has a *repeat*, the cycle goes on where it is,
in the new colour. The layer still comes to the top of its priority, and its
*duration* starts anew. So a script may say *blink* on every pass of its loop.

Without ledd there are no layers; see *ledctl*(1).

# SWITCHING AND DIMMING

Layers of priority 50 and below are *ordinary*: they are what a light is doing.
Layers above 50 are *notices*. Switching a light and its own brightness act on
ordinary layers only. So an alarm shows in full on a lamp that is off or dimmed.
The master brightness and the budget apply to everything.

```
ledctl play candle target=lamp
ledctl brightness lamp 20%     # a dim candle
ledctl toggle lamp             # dark
ledctl play alert              # a notice, so it shows in full
ledctl stop alert              # dark again
ledctl on lamp fade=2s         # the dim candle returns
```

*off* _TARGET_ is a dark layer of priority 50 that keeps what it covers, and *on*
takes it away. A new *set* or *play* comes on top of it, and so lights the lamp
too. A channel that belongs to several lights follows the dimmest of them.

# ENGINES

With *engine = auto*, a chip that can run a layer by itself is given it. The bus
is then free and ledd sleeps, but for health checks. *ledctl check* says what
would run each scene and *ledctl status* what runs each layer, with the reason
if it is the host.

[[ Chip
:[ Effects
:[ At once
|  AW210xx
:  breathe, blink
:  one cycle for any number of channel threes
|  IS31FL3196A
:  breathe, blink
:  one cycle for each three channels
|  AW9120
:  breathe, blink, steps, spin
:  one layer, as a program of up to 256 words

auto leaves a layer with the host if

- any of its times would be off by more than both 10% and 50 ms, or a dim
  channel's light by more than 10%;
- it spans chips, since their oscillators differ by several per cent;
- it has *repeat* or *sync*;
- starting it would restart an IS31FL3196A's other pattern in mid-cycle;
- a *pattern-* setting of the device would change it.

*engine = chip* takes the chip's nearest times, and overrides all of these but
*sync*. A request for what the chip cannot run at all is refused. With *repeat*,
ledd draws the last cycle. No engine runs in a chip's RGB, single-byte, group,
manual-pattern, forced-duty, logarithmic or audio mode.

A chip's ramps are straight lines in the duty cycle, while the host's are even
to the eye. So the same breath looks fuller on a chip, with the same peak and
floor. *engine = host* keeps the host's shape.

When a higher layer covers some pixels, the chip goes on with the rest. If it
cannot, as when a lit channel shares a three with the pattern, the host takes
over, and hands back at the start of a cycle. The host also draws a layer's
*fade*, and on the AW9120 the rest of a cycle after the brightness has changed.
An engine's phase cannot be read, so the light may jump when the host takes
over, but never above the pattern's peak.

```
[ledd]
on-exit = service-down

; The chip goes on blinking when ledd is gone.
[scene service-down]
effect = blink
color = red
on = 260ms
off = 2.1s
```

# SHIPPED SCENES

These are built in and play on all, or on the *target* that you give. A scene of
the same name in your files takes the place of one. Their source is installed as
_share/chipctl/shipped-scenes.ini_.

[[ Scene
:] Priority
:[ Shows
|  *idle*
:  50
:  a faint warm glow, in the layer state
|  *listening*
:  50
:  steady blue, in the layer state
|  *thinking*
:  50
:  a violet spin, in the layer state
|  *speaking*
:  50
:  turquoise in a speech rhythm, in the layer state
|  *night*
:  50
:  dim amber
|  *candle*
:  50
:  a flickering flame
|  *sunrise*
:  50
:  dark to daylight in 20 min; ends after 1 h
|  *success*
:  70
:  green for 1.2 s
|  *alert*
:  80
:  orange pulses, until stopped
|  *error*
:  85
:  three red flashes
|  *mute*
:  90
:  steady red, until stopped
|  *volume*
:  95
:  a white bar of *value*, for 2 s

# RELOADING

*ledctl reload* and SIGHUP read all files again. If any has a fault, ledd
reports them all and carries on as it was.

Otherwise the layers stay, in their order and at the point that they have
reached. Each is built again from its words, so a reload gives the same picture
as a restart. A scene takes on its new keys, and a *set* follows its light. A
layer ends if its scene or all of its target is gone. A level set with *ledctl
brightness* stays unless its *brightness* has changed in the file.

A new device joins, and a removed one goes dark and is released. If its chip does
not answer, it keeps its share of the budget, and is darkened when it answers
again.

# FILE FORMS

- UTF-8, Latin-1 or UTF-16, with or without a byte-order mark, and with LF, CRLF
  or CR line ends. A file may have 1 MiB, and a line 4096 characters.
- Case does not matter, \_ counts as -, and colour as color. Indentation means
  nothing, so a value cannot continue on the next line.
- ; starts a comment. So does #, except where it begins a colour in *color* or
  *step*.
- A value may be quoted, and have a space before its unit. 1,5s is 1.5s and 4k7
  is 4.7k, but 1,500s is refused as ambiguous.
- yes, true and on are the same, as are no, false and off.
- A name has up to 63 bytes. It may have accents, but no spaces.

```
[Scene Reading]
    Colour = "255, 214, 170"   ; warm
    Fade   = 1,5 s             # slowly
```

# SEE ALSO

*ledctl*(1), *ledd*(8), *ledd-mqtt*(8)

_share/chipctl/examples_ has a voice assistant's ring and a server's front
panel, each with the scripts that drive it.
