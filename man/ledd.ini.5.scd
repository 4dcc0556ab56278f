ledd.ini(5)

# NAME

ledd.ini - devices, lights and scenes for ledd and ledctl

# SYNOPSIS

_/etc/ledd/ledd.ini_++
_/etc/ledd/scenes.d/\*.ini_

# DESCRIPTION

A *[device]* is one chip, a *[light]* groups channels into pixels, a *[scene]* says what
to show on them, a *[monitor]* makes them follow the machine, and *[ledd]* holds what
applies to all. *[button]* and *[knob]* are in *ledd-input*(8), and *[mqtt]* in *ledd-mqtt*(8).

It does not matter which file holds a section. *ledctl*(1) reads the same files when
ledd is not running. *ledctl check* lists all their faults, and *ledctl reload* applies
them. *chipctl-tutorial*(7) is the introduction.

```
[ledd]
startup = idle
budget = 400mA

[device top]
chip = aw21036
bus = 1
address = 0x34
current = 15mA
rext = 4k

[light ring]
channels = top:1-36

[scene doorbell]
target = ring
effect = blink
color = gold
repeat = 3
priority = 80
```

# THE [ledd] SECTION

*fps* = _1-1000_
	How many pictures ledd draws in a second while something moves. Default 60.

*startup* = _SCENE_ | none
	The scene that plays from the start, beneath all others. Its layer is called
	*startup*, and *ledctl stop all* brings it back.
	Default none.

*on-exit* = off | hold | _SCENE_
	What stays on the chips when ledd stops. With off, they go dark. With hold,
	the last picture stays, and what a chip is running goes on. A scene must be
	a still one or one that the chips can run (see *ENGINES*), and it cannot
	have *duration*, *repeat* or *with*. Default off.

*remember* = yes | no
	With yes, the lights come back after a reboot or a power cut as they were; see
	*ledd*(8). Default no.

*brightness* = _PERCENT_
	The master level, which *ledctl brightness* changes while ledd runs. It
	passes through gamma, so 50% looks half as bright and draws about a fifth.
	At any level above 0, every lit pixel stays lit. Default 100%.

*budget* = _CURRENT_ | none
	The limit for the average current of all pins together, such as 400mA or
	1.5A. A picture that needs more is dimmed as a whole before it is sent, even
	if its faintest pixels go out. Default none.

	It holds in the middle of a change too. Where ledd cannot know, it counts the worst
	case: a pattern at its peak, a silent chip with its last share, and one that has not
	answered since the boot with every pin at *current*. So take a chip that is not fitted
	out of the file. Leave room for the chips' tolerance and their own supply current.

*health-interval* = _TIME_
	How often ledd checks each chip; see FAULTS in *ledd*(8). At least 10ms.
	Default 2s.

# [device NAME] SECTIONS

*chip* = _PART_
	Required. *ledctl chips* lists the parts.

*bus* = _NUMBER_ | _PATH_ | sim
	Required. 1 or i2c-1 means _/dev/i2c-1_, a path may be a udev symlink, and
	sim is a simulated bus.

*address* = _HEX_
	As *i2cdetect*(8) shows it; 0x is optional. Default: the chip's lowest.

*force* = yes | no
	Allows an address that the chip cannot have by itself, and an SN3218 that
	answers a read as an EEPROM does. Default no.

Every setting of *chipctl-settings*(7) is a key here too. Give at least *current*, the
limit for one pin, and *rext*, the board's resistor, if the chip has one.

# [light NAME] SECTIONS

*channels* = _DEVICE_:_LIST_...
	Required. The channels in the order of the wiring, from any devices on any
	buses. They must make whole pixels.

*brightness* = _PERCENT_
	The level of its dimmers at the start; see *SWITCHING AND DIMMING*. Default 100%.

*order* = _ORDER_
	What the channels of one pixel are. Give the letters rgb or rgbw in the
	order of the wiring, two of r, g and b for a two-colour LED, wc or cw for a
	warm and a cool white LED, or mono for single LEDs. Default rgb.

*balance* = _PERCENT_/_PERCENT_/_PERCENT_[/_PERCENT_]
	The share of their light that red, green, blue and white keep, whatever
	the wiring or the chip. If white looks blue, try *100%/70%/40%*. A warm and
	cool light takes two shares, in the order of its wiring. Default 100% each.

*white* = _TEMPERATURE_ [_TEMPERATURE_]
	The temperatures of the warm and the cool LED, the lower first; default
	2700K 6500K. For rgbw, that of the white LED, which else counts as *white*.

Two lights may share channels. No two lights or devices may share a name, and a
name cannot be all or rgb or start with a digit.

```
[device front]
chip = aw21024
bus = 1
rext = 4k

[device back]
chip = is31fl3196a
bus = 3

; The ninth pixel has red and blue swapped, so it is reversed.
[light edge]
channels = front:1-24, back:3-1
order = rgb

[light power]
channels = back:6
order = mono
```

# [scene NAME] SECTIONS

Every key but *like* can also follow *ledctl play* _SCENE_ as _KEY_=_VALUE_, and then wins
over the file. To drop a scene's *duration*, *repeat*, *then*, *with*, *fade*,
*background*, *stagger* or *from*, give it the value *none*. For example, *ledctl play error
repeat=none* flashes until it is stopped.

Some keys apply only to some effects; see *EFFECTS*.

*like* = _SCENE_
	The scene starts with the keys of that one, and its own win. Its own name
	means the shipped scene that it replaces. A circle is refused.

*target* = _TARGET_...
	The pixels; see *TARGETS*. Default all.

*effect* = _EFFECT_
	See *EFFECTS*. Default solid, or steps if there is a *step*.

*color* = _VALUE_...
	See *VALUES*. Several go to one pixel after another, and start again when
	they run out. Default white, and *lime yellow red* for gauge and meter.

*background* = _VALUE_ | clear
	What the effect shows where it is otherwise dark. A partly lit pixel blends
	into it. A single LED cannot tell colours apart, so there a colour is held
	to a quarter of *color*; a level is shown as it is. No chip runs a moving
	scene that has a background. Default none.

	With clear, the layers beneath are the background, and go on moving.

*step* = _VALUE_... [fade=_TIME_] [hold=_TIME_]
	One step of the effect steps. Write a line for each step; no other key of a
	scene may be repeated. Several values go to successive pixels, as with *color*. So
	*step = red blue* is one step, with pixel 1 red, pixel 2 blue, pixel 3 red
	and so on.

*period* = _TIME_
	The length of a cycle, or a frequency such as 2Hz. Default 1s for blink and
	spin, and otherwise 4s.

*rise*, *on*, *fall*, *off* = _TIME_
	The four parts of a cycle of breathe or blink: getting brighter, lit, getting
	darker, and dark. By default, breathe splits its period between rise and
	fall, and blink between on and off.

	If you give one of that pair, the other gets the rest of *period*. So a blink
	with *period = 1s* and *on = 200ms* is dark for 800 ms. Without a period, the
	other gets the same time, here 200 ms.

	On the command line or after *like*, *period* replaces all the scene's parts,
	and any part replaces its *period*.

*stagger* = _TIME_
	Each pixel starts this much later than the one before, and runs all its
	cycles.

*tail* = _PERCENT_, *bounce* = yes | no
	The share of the light that a spin's tail takes: by default 50%, and at
	least a pixel. With *bounce*, the head turns round at the ends, and goes
	there and back in a period.

*repeat* = _NUMBER_
	Ends the scene after so many cycles. By default it goes on.

*duration* = _TIME_
	Ends the scene after this time. With *repeat* too, the earlier end counts.

*then* = _SCENE_
	The scene that takes over the layer when *duration* or *repeat* runs out. It
	keeps the target and the priority unless it has its own. Scenes may follow
	each other in a circle.

*with* = _SCENE_...
	Scenes that start together with this one, and end with it at the latest. Each
	has its own layer, target and priority. Each plays once, however many of them
	name it.

*value* = _PERCENT_
	What progress, gauge, meter and point show. Default 100%.

*from* = _PERCENT_
	The value travels from here to *value*, and stays. That takes the *period* if the
	scene has one, or else its *duration*. With *repeat* it travels so many times, which may be
	*forever*.

*rise*, *fall* = _TIME_, for a value
	A new value in the layer is approached at this speed: the time for the whole
	range. A point takes the shorter way round. Default 0s.

*brightness* = _PERCENT_
	Dims this scene only. Default 100%.

*fade* = _TIME_
	The scene blends in from the present light for this time, even from the middle
	of another fade. After its end, it blends out to what is beneath. Default
	none.

*priority* = _0-255_
	See *LAYERS*. Default 50.

*layer* = _NAME_
	See *LAYERS*. It may have @ and :, as getty@tty1.service does. Default: the
	scene's name.

*engine* = auto | host | chip
	What runs a moving effect; see *ENGINES*. Default auto.

*sync* = clock | none
	With clock, the wall clock decides where the effect is in its cycle, and not
	the time since its start. Machines whose clocks agree, as with NTP, then show
	the same at the same moment. No chip runs such a scene, and it jumps when the
	clock is set. Default none.

```
[scene doorbell]
step = red hold=200ms
step = blue fade=400ms hold=100ms
repeat = 3
then = alert
priority = 80
```

# [monitor NAME] SECTIONS

A monitor makes a light follow this machine. *ledd-monitor*(8) runs up to 128 of
them, each in a layer of the monitor's name.

```
[device panel]
chip = aw9120
bus = 1

; Activity: lit while the disk is there, flickering as it works.
[monitor disk1]
source = disk /dev/disk/by-path/platform-ahci-ata-1
target = panel:1

; A number becomes the scene's value.
[monitor load]
source = cpu
target = panel:2-9

; A condition: the scene shows while it holds, and clears itself.
[monitor too-hot]
source = temperature
when = above 75
for = 10s
effect = blink
target = panel:10

; A condition can send requests too.
[monitor night]
source = clock 22:00-07:00
on-yes = brightness 20% fade=1min
on-no = brightness 100% fade=1min
```

*source* = _SOURCE_
	Required; see the list below.

*scene* = _SCENE_
	What to show. Every key of a scene but *layer* may stand here too, and wins
	over the scene's. Default solid, or progress for a number without *when*.
	*like* is another name for this key.

	The scene goes on for as long as the monitor shows it, even one that would
	end by itself, such as *error*. It ends sooner only if it has a *then*, or if
	this section gives a *duration* or *repeat*.

*when* = above _NUMBER_ | below _NUMBER_ | yes | no
	Shows the scene only while this holds. You may write > and < for above and
	below. The default is yes for a source that gives only yes and no. The
	others show their number or activity if there is no *when*.

*for* = _TIME_
	The scene shows once *when* has been true for this long, and clears once it has
	been false for as long. So a value that hovers at the threshold does not make
	the light flap. Make it longer for one that wanders slowly. Default 2s, and 0
	for a clock.

*on-yes*, *on-no* = _REQUEST_
	A request of *ledd-protocol*(7), for when *when* comes to hold, or ceases to.
	The one that fits is also sent when ledd-monitor starts, but not for a reload.
	Write a line for each request; they run in order. If monitors turn together,
	each *on-no* comes first. A monitor with these and no scene key shows nothing.

*min*, *max* = _NUMBER_
	The numbers that mean a *value* of 0 and of 100%. Default 0 and 100.

	To keep the light steady, it follows a number only once that has moved by 0.5%
	of this range. The CPU's load has to move by 2.5 percentage points, and a
	temperature by a degree. Neither has to move by more than 5% of the range.

*field* = _PATH_, *match* = _REGEX_
	Where a *file* has its answer; see *NUMBERS IN TEXT*.

*rest* = on | off
	Whether an activity light is lit while nothing happens. Default on. With off
	and *background = clear*, it flickers over other layers, so that two disks
	can share an LED.

*interval* = _TIME_
	The time between readings, at least 10ms. Default 100ms for activity, and
	otherwise 1s. For a SATA disk's temperature it is 10min, since each reading
	can keep the disk from spinning down. Where it must, make this more than
	twice the disk's idle time.

*priority* = _0-255_
	Default: the scene's own if it sets one. Otherwise a condition has 60, activity and
	numbers 40, and a clock 50. So *ledctl off* _LIGHT_ puts out all but a warning.

A source gives a number, activity, or yes and no. Activity is a flicker ten times
a second, however many events there are. A source that has no reading shows
nothing, and *for* goes on counting.

*disk* _NAME_
	Activity, or with *when* yes while the device exists. _NAME_ is as in
	*lsblk*(8), or a link in _/dev_; those in _/dev/disk/by-path_ stay with a
	bay. It does not wake a sleeping disk.

*raid* _NAME_
	Yes while this disk is a working member of its *md*(4) arrays. No once it
	has failed, or is in no array while one lacks a disk.

*net* _INTERFACE_ [rx|tx]
	Activity, dark without a link, or with *when* yes while it has a link. rx
	counts only received packets, and tx only sent ones.

*speed* _INTERFACE_
	Mbit/s, while it has a link. A threshold may be written 2.5G.

*cpu*, *memory*
	The percentage in use. Memory that the kernel can reclaim counts as free.

*space* _PATH_
	The percentage in use of the file system that holds the path, as in *df*(1).
	There is no reading while the path's file system in _/etc/fstab_ is not
	mounted. With *when* yes or no, whether the path is a mount point.

*battery* [_NAME_]
	The percentage charged, of the first battery or of that one in
	_/sys/class/power_supply_.

*temperature* [_NAME_ [_LABEL_]]
	Degrees Celsius, of the CPU's sensor where one is known, or else of the first
	thermal zone. With a name, the hottest of all such zones and hwmon sensors, or
	of their inputs with that label, as in coretemp Core 0. _NAME_ may also be a
	disk. SATA disks need the module drivetemp, which names their sensors.

*file* _PATH_
	The number in the file. With *when* yes or no, whether the file exists, or
	what *field* or *match* says of it. A file may be empty for 5 s while it is
	rewritten.

*service* _UNIT_
	Yes from the start of a systemd service, by any of its names, until it stops
	or fails. The ending .service is optional. A user's service, a scope or a
	slice counts while it has a process. Other units give no reading.

*under-voltage*
	Yes for a minute after a Raspberry Pi's firmware has seen its supply dip.

*clock* _START_-_END_ [_DAYS_]
	Yes between these local times, as in 22:00-07:00. _DAYS_ is as mon-fri, sat,sun
	or weekdays, and names the day of the start. The scene runs from the start of the
	span, whenever the machine came up or woke. Daylight saving neither skips a
	span nor repeats one.

# NUMBERS IN TEXT

The source *file* and *ledctl feed* take the first number in a UTF-8 text that is
no part of a name, a label before a colon, a date or a time. Without *min* and
*max* they prefer a percentage, and read a share as one.

[[ Text
:< Number
|  12:30:05 Core 0: +48.0°C
:  48
|  sda1 252G 18G 19%
:  19
|  3/10, 3 / 10 or 3 of 10
:  30
|  1,234,567 and 45,5
:  1234567 and 45.5; 1,234 could be either kind, and is not read

For these two, *min*, *max* and *when* may end in k, M, G or T, or Ki, Mi, Gi or Ti. The same
endings then count in the text. Two keys choose another number:

*field* = _PATH_
	The text is JSON, and this member has the answer, as in disks.0.used. true is
	yes, or 100. JSON with several numbers needs this key.

*match* = _REGEX_
	A POSIX extended expression, for the first line that it fits, as in
	*grep -E*. Its first group, or else all of it, holds the number. With *when*
	yes or no, the answer is whether it fits; in a missing file it does not. With
	*field*, it applies to that member. A comment after it needs a space.

Both need a text of less than 64 KiB, and *match* lines of up to 4 KiB.

```
[monitor load-average]
source = file /proc/loadavg
match = ^[^ ]+ ([^ ]+)
max = 4
```

# TARGETS

Pixels and channels are numbered from 1. A _LIST_ has numbers and ranges, such
as 2,5-8 or 5..8; a range may run backwards. It belongs to the name before it,
so *ring 1-3* is *ring:1-3*. Join several targets with + or spaces.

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

[[ Form
:< Examples
|  Level
:  0 to 255, 40%, on, off
|  Hex colour
:  #ff8800, ff8800, 0xff8800, #f80; eight digits also give the white LED's level
|  Red, green, blue
:  255,136,0, 255 136 0, 100%,53%,0% or rgb(255, 136, 0); a fourth number is the white LED's level
|  Name
:  orange, light blue and the others of CSS; amber
|  Hue, saturation, value
:  hsv(30,100%,100%)
|  Hue, saturation, lightness
:  hsl(30,100%,50%)
|  Colour temperature
:  1000K to 15000K; warm and soft are 2700K, neutral is 4000K, and cool and daylight are 6500K; white may follow, as in warm white

A + or a space parts several values, but on colour pixels, words that make one
colour are that colour: *255 0 0* is red, and *orange red* is one shade. Write
*255+0+0* or *orange+red* for several. On single LEDs several numbers are
several levels, and between the colours of a blend each name counts.

A colour pixel shows a level as grey. A single LED shows a colour's strongest
component, and a two-colour LED shows the components that it has. Values come
before gamma, so equal steps look equal, and any value above zero gives some
light.

An rgbw pixel gives as much of a colour as it can with its white LED, and the
rest with the others, so pink looks as it does on an rgb pixel. With *white =
3000K*, 3000K is that LED alone. Eight hex digits set the four LEDs as written.

A warm and cool pixel mixes a temperature from its two LEDs, in mireds and at
constant total light. A temperature outside its range gives the nearer LED
alone, a level gives half of each, and a colour gives the nearest temperature.

A _TIME_ needs its unit: us, ms, s, m or min, h or d. The unit may be spelt out,
as in 90 seconds, and a time may have several parts, as in 1h30min. A _CURRENT_
is in uA, mA or A. A _PERCENT_ may leave out its %. In *brightness*, a balance,
hsv and hsl, a file takes bare numbers such as 0.5, 1.0 or 1/0.7 as fractions of
1. A command refuses them, since a script may mean 0.5%.

# EFFECTS

An effect's name can be played like a scene: *ledctl play spin color=blue*.
If a scene has the same name, the scene plays, and *effect* still names the
effect.

Each effect takes *color*, the keys in its row, and all the keys that are not in
this table. For spin, rainbow and twinkle, *rise*, *on*, *fall* and *off* only add
up to a period.

[[ Effect
:[ Keys
|  solid
:  -
|  breathe
:  period rise on fall off stagger
|  blink
:  period rise on fall off stagger
|  steps
:  step period stagger
|  spin
:  period rise on fall off tail bounce
|  rainbow
:  period rise on fall off
|  gradient
:  period
|  twinkle
:  period rise on fall off
|  progress
:  period rise fall value from
|  gauge
:  period rise fall value from
|  meter
:  period rise fall value from
|  point
:  period rise fall value from

*solid*
	Steady light.

*breathe*
	Swells from dark to the colour and sinks again.

*blink*
	On, then off.

*steps*
	Each *step* fades from the one before, and then holds. The very first fades
	from dark. A step without times holds for an equal share of the period. If
	you give a *period*, all steps are stretched to fit it. A level in a step,
	such as 30%, means that much of *color*.

*spin*
	A bright head circles the pixels, with a tail behind it. A single pixel
	pulses.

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
from = 0%
value = 40%
repeat = forever

[scene egg-timer]
like = countdown
duration = 5min
then = alert
```

# LAYERS

Under ledd, each scene, *set* and stream of frames is a layer. A channel takes
its level from the layer with the highest priority that has it, and among equals
from the one that started last. A layer hides what is beneath even where it is
dark, unless its *background* is clear. Hidden layers keep their time, and show
again when the cover ends.

Playing into a layer's name replaces that layer, and *ledctl stop* _NAME_ ends
it. So scenes that exclude each other share a *layer*, and programs that must
not disturb each other use different ones.

*set*, *breathe* and *blink* without a *layer* all share the name manual, and the
newest takes its pixels away from earlier ones of the same priority. One with a
*duration* or *repeat* only hides them for that time. So after *set ring red* and
*set ring blue duration=2s*, the ring goes back to red. Saying the second again
only starts its time anew.

Asking again does not start again. If a command replaces a running layer with the
same effect and times, and neither has a *repeat*, the cycle goes on where it is,
in the new colour. The layer still comes to the top of its priority, and its
*duration* starts anew. So a script may say *blink* on every pass of its loop.

Without ledd there are no layers; see *ledctl*(1).

# SWITCHING AND DIMMING

Each channel has a *switch* and a *dimmer*, and a light is a view of its channels.
They act on *ordinary* layers, those of priority 50 and below. Layers above 50 are
*notices*, so an alarm shows in full on a lamp that is off or dimmed. The master
brightness and the budget apply to everything.

```
ledctl on lamp scene=candle brightness=20%   # a dim candle
ledctl toggle lamp                           # dark
ledctl play alert                            # a notice shows in full
ledctl stop alert                            # dark again
ledctl on lamp fade=2s                       # the dim candle returns
```

. *off* _TARGET_ hides the ordinary layers there, and *on* _TARGET_ undoes that.
  Stopping a layer never lights what is off.
. A *set* or *play* of priority 50 shows on a light that is off, until it ends.
  What ran before the *off* stays hidden, with all that it goes on to start, and
  so does anything below 50.
. *off all* and then *on all* give the picture of before: what was off or dark stays so.
  If all of it was dark, or without the *off all*, *on all* lights every light.
. A bare *off* is *off all*, and also ends the notices. A bare *on* is *on all*.
  *stop all* forgets the layers, switches, dimmers and colours.
. *brightness* _LIGHT_ sets the dimmers of that light's channels, so on a shared
  channel the last command wins. A light reports its brightest. In the file, the
  last section that gives a *brightness* wins.
. A step down, as in -10%, stops at 1%, for the master level too. A light at 0%
  counts as off, and *on* gives it its last level above 0.
. A light remembers its *colour*: the last steady, lit one that it was given as
  a whole, at first white. *on* shows that if the light has nothing to bring back,
  unless a monitor other than a clock has any of its LEDs as its target.
. *on* with *color*, *scene* and *brightness* is one change with one *fade*, from what shows
  now. No pin passes both its start and its end.
. The *scene* (or *none*), *kelvin* or else *color*, and *brightness* that *ledctl status* gives
  for a light restore it through *on*. They leave out a scene's other keys, and a picture of
  several colours.
. *set*, *off*, *on*, *toggle* and *brightness* _LIGHT_ do the same with ledd and
  without it, and across restarts, reloads and edits of other lights.

The keys of *on*:

*color*
	A colour, which ends the light's scene, or a step such as *+300K*. *full* raises a dim
	colour to full level, and lets an effect play on.

*scene*
	Plays at priority 50, in place of the light's last. One without colours, such as
	*breathe*, takes the light's. *none* goes back to that colour.

# ENGINES

Most chips have an *engine*: a circuit that keeps up a simple pattern by itself.
Everything else is drawn by the *host*, which means by ledd or ledctl, picture by
picture. While an engine runs, the bus is free, and ledd sleeps but for its health
checks.

You need not choose. With *engine = auto*, the default, a layer moves onto the chip
whenever it looks the same there. *ledctl check* says what would run each scene,
and *ledctl status* what runs each layer. If it is the host, both give the reason.

Some engines take channels only in *triples*: 1-3, 4-6 and so on.

- An AW210xx runs breathe and blink without *stagger*, with one set of times for any
  number of triples.
- An IS31FL319x runs both, also with *stagger*, with one set of times for each triple.
- An AW9120 runs one layer of breathe, blink, steps or spin, as a program of up to 256
  words.
- An SN3218 runs nothing.

With auto, the host keeps a layer in any of these cases:

- One of its times would be off by more than both 10% and 50 ms, or a dim
  channel's light by more than 10%.
- It spans several chips, whose clocks differ by several per cent.
- It has *repeat* or *sync*.
- Starting it would restart another pattern of an IS31FL3196A in mid-cycle.
- An IS31FL3196A would have to join in later, with a pixel that *stagger* keeps lit
  across the start of a cycle.
- A *pattern-* setting of the device would change it.

*engine = chip* overrides all of these but *sync*, and takes the chip's nearest
times. With *repeat*, ledd still draws the last cycle. A request for what the chip
cannot run at all is refused. No engine runs while its chip is in one of the
special modes of *chipctl-settings*(7).

A chip's ramps are straight lines in the duty cycle, while the host's are even
to the eye. So the same breath looks fuller on a chip, with the same peak and
floor. *engine = host* keeps the host's shape.

When a higher layer covers some pixels, the chip goes on with the rest if it can.
It cannot if, say, channels 1-3 are breathing and you light channel 2, since a
triple cannot mix a pattern with steady light. The host then takes over, and later
hands the layer back at the start of a cycle. The host also draws a layer's *fade*,
and whatever shows through a clear layer.
On an AW9120, it draws the rest of the cycle in which the brightness has changed.

The host cannot read how far an engine has got. So the light may jump when the
host takes over, but never above the pattern's peak.

A chip goes on without ledd, so it can show that the service is down:

```
[ledd]
on-exit = service-down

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

- An assistant's states, which share the layer state: *idle* is a faint warm glow,
  *listening* steady blue, *thinking* a violet spin, and *speaking* a turquoise rhythm.
- For a lamp: *night* is dim amber, and *candle* a flame. *sunrise* goes from dark to
  daylight in the first third of its *period*, 1 h, and then ends.
- *scanner* sweeps a red light to and fro, and *wipe* fills the light in its *period*, 1 s. *countdown*
  empties a bar in its *duration*, 1 min. *vu* is a meter of *value* that falls back slowly.
- Notices, with their priorities: *success* (70) is green for 1.2 s, *alert* (80) pulses
  orange, *error* (85) flashes red three times, *mute* (90) is steady red, and *volume* (95)
  is a white bar of *value* for 2 s.

# RELOADING

*ledctl reload* and SIGHUP read all files again. If any has a fault, ledd
reports them all and carries on as it was.

Otherwise the layers stay, in their order and at the point that they have
reached. Each is built again from its words, so a reload gives the same picture
as a restart. A scene takes on its new keys, and a *set* follows its light. A
layer ends if its scene or all of its target is gone. A level set with *ledctl
brightness* stays unless its *brightness* has changed in the file. A pixel that
a light gains is switched and dimmed as all of the light was.

A new device joins, and a removed one goes dark and is released. If its chip does
not answer, it keeps its share of the budget, and is darkened when it answers
again.

# WARNINGS

Some lines load, but may well be meant otherwise. *ledctl check*, *ledctl reload*,
ledd's log, and without ledd every command warn of them, with the file and the
line. A warning does not change the exit status.

- *color = red 50%* is red and grey in turn. To dim a colour, use *brightness*.
- *target = lamp 20*, where the lamp has no such pixel, is the lamp and channel 20.
- *color = red;blue* is red and a comment.
- The scene's effect does not use a key, as solid does not use *value*.
- A *step* or *color* has one value too few for its target, or too many.
- A file in _scenes.d_ is skipped because it has a name such as _x.conf_. One
  that was set aside as _x.ini.off_ gets no warning.
- A scene is called manual or stream, as the layers of *set* and of frames are.

# FILE FORMS

- UTF-8, Latin-1 or UTF-16, with or without a byte-order mark, and with LF, CRLF
  or CR line ends.
- Case does not matter, \_ counts as -, and colour as color. Indentation means
  nothing, so a value cannot continue on the next line.
- ; starts a comment. So does #, except where it begins a colour in *color*,
  *background* or *step*.
- A value may be quoted, and have a space before its unit. 1,5s is 1.5s and 4k7
  is 4.7k, but 1,500s is refused as ambiguous.
- yes, true and on are the same, as are no, false and off.
- A name has up to 63 bytes. It may have accents, but no spaces.

# SEE ALSO

*chipctl-tutorial*(7), *chipctl-recipes*(7), *chipctl-settings*(7), *ledctl*(1),
*ledd*(8), *ledd-monitor*(8), *ledd-input*(8), *ledd-mqtt*(8)
