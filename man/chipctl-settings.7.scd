chipctl-settings(7)

# NAME

chipctl-settings - the settings of each LED driver chip

# DESCRIPTION

A setting describes a board, such as the current that its LEDs may take, or
switches a function of its chip. Most people need only *current*, and on an
AW210xx *rext*. There are three places to give one. Two are on the command line:

```
$ ledctl -d aw21036@1,rext=4k,current=15mA set rgb:1 orange
$ ledctl -d aw21036@1 config pwm-frequency=32kHz
$ ledctl -d aw21036@1 config pwm-frequency=default
```

The third is the chip's *[device]* section in *ledd.ini*(5). *ledctl config* alone
lists each setting of a chip, with its present value and all that it takes. On
this page, the default stands in brackets.

No setting lets a pin pass *current*, and a channel at level 0 is always dark.

## Which value applies

The command line comes first, then the *[device]* section, then what is
remembered, and last the default.

A chip remembers each setting that a command, a C program or a configuration has
last driven it with, from before the first write. The value *default* takes one
back, and so does removing it from the section; you get a warning if *current*
or *rext* rises by that. Remembered settings outlast *sleep*, *reset* and a loss
of the chip's power. *They do not outlast a reboot*, so put a board's *rext* and
*current* in the configuration.

## Words

*Level*, *duty cycle*
	A chip dims an LED by switching it on and off faster than the eye can see.
	This is called PWM, and the duty cycle is the share of the time that the
	LED is on. The level that you ask for becomes a duty cycle through *gamma*.

*Triple*
	Channels 1-3, 4-6 and so on. The chips expect an RGB LED on each, and some
	of their functions take only whole triples.

*Special mode*
	Any of *force-duty*, *rgb-mode*, *single-byte*, *group*, *manual-pattern*,
	*audio* and a logarithmic *curve*. A chip in a special mode runs no pattern
	by itself, and dims as with *dimming = pwm*. Under a *budget*, channels in
	forced-duty, group or audio mode count as fully on, and stay dark if they alone
	would pass it.

# ALL CHIPS

*current* (10mA)
	The most that a pin may sink while it is on. The chip takes its nearest step
	below, which *ledctl status* shows. A value below the chip's lowest step, or
	above 100mA, is refused. The SN3218 differs; see its section.

	The figure is nominal, so leave room below the LED's rating. At full scale
	an AW210xx may be 5% off, and its pins another 5%. An AW9120 may be 25%
	off, and its pins another 10%. The IS31FL3196A has no stated tolerance.

*gamma* (2.2)
	The exponent that turns a level into a duty cycle, so that equal steps look
	equal. With 1, a level is the register value of an 8-bit chip.

*order* (rgb)
	The wiring that the targets *rgb* and *all* assume. It takes the same values
	as a light's *order* in *ledd.ini*(5), such as *grb*, *rgbw* or *mono*.

*burst* (32)
	The most data bytes in one write to an AW210xx or SN3218. More than 32
	needs an adapter that can make plain I2C transfers.

*dimming* (auto)
	How a level becomes light. With *pwm*, the duty cycle alone makes it, and the
	dim end has few steps. With *auto*, the channel's own current helps wherever
	the duty cycle would be more than 3% off. With *fine*, it helps at every
	level, which takes more of the bus. A pin may dip between two writes, but it
	never overshoots. An LED's colour can shift a little with its current. The IS31
	parts and the SN3218 have only the duty cycle.

	Unless this is *pwm*, a fade that moves all lit channels of an AW210xx alike
	varies the current that they share, which takes far less of the bus. Until
	the fade ends, the light may then lag by an eighth. The master level always
	varies that current.

	Dimming keeps a colour's hue as well as the chip's steps allow. A lit pixel
	stays lit, but a weak part of it may go dark, so that a dim orange turns red
	and never yellow.

*enable-gpio* (none)
	The GPIO line that is wired to the chip's EN, PDN or SDB pin. It is driven
	high. Give its name, as in *GPIO17*. Or give a GPIO chip's name, label or
	path and the line's number, as in *gpiochip0:17*. A Raspberry Pi's kernel
	keeps the line driven after *ledctl* exits, but other kernels may not.

	An AW9120, AW21024 or AW21018 that does not answer is restarted with a low
	pulse. Several chips may share a line. It then goes low only when none of them
	needs it, and *sleep deep* is refused while another program has one open.

	*Do not tie an AW9120's PDN high.* It must rise at least 100 us after the
	supply, so it needs this setting or a delay circuit.

# AW210XX

What this page says of the AW21018 holds for the smaller parts too.

## Current and colour

*rext* (1.6k; on the AW21018 2k)
	The resistor on the board that sets the chip's range of currents. The
	default is the least that the datasheet allows, so *current* holds on every
	legal board, and a board with 4k gets half of it or less. *If you give a value
	above the real one, more than current flows.* One below the default gets a
	warning.

*channel-current* (100%)
	A lower limit for some channels. *1-3:5mA+6:50%* gives channels 1 to 3 at
	most 5 mA, and channel 6 half of *current*.

*white-balance* (100%/100%/100%)
	Scales the first, second and third channel of every triple. It suits only
	RGB LEDs that are all wired alike, whereas a light's *balance* suits any.
	The AW21018 lacks it.

## Flicker, noise and interference

*pwm-frequency* (the highest)
	How fast the LEDs are switched.

*phase-delay* (off), *phase-invert* (none)
	These spread the moments at which the channels switch on, to ease the load
	on the supply. *phase-delay* staggers the channels. *phase-invert* names
	channels, and inverts the PWM of the even ones among them.

*spread-spectrum* (off), *spread-period* (1980us)
	How far and how fast the PWM frequency is swept, which lessens radio
	interference.

*slew-rise* (1ns), *slew-fall* (1ns)
	How long a pin takes to switch. Slower edges interfere less.

## Special modes

*force-duty* (none)
	Channels that do without PWM. Each is fully on at any level above 0.

*rgb-mode* (off)
	Each triple shares one duty cycle, and gets its colour from the currents of
	its channels.

*group* (none), *group-level* (100%), *group-color* (own)
	The triples named in *group* all take *group-level* as their duty cycle. A
	triple is lit while any of its channels is set above 0. It shows its own
	colour, unless *group-color* gives one for all.

*manual-pattern* (off), *manual-ramp* (off), *manual-rise*, *manual-fall* (0s)
	With *min* or *max*, the group shows *pattern-min* or *pattern-max* in place
	of *group-level*. With *manual-ramp*, a change between the two takes the time
	of *manual-rise* or *manual-fall*.

## Patterns

*pattern-min* (0%), *pattern-max* (100%)
	The floor and the peak of a pattern, as shares of the duty cycle.

*pattern-start* (rise), *pattern-end* (off)
	The part of its cycle in which a pattern starts, and whether a pattern with
	*repeat* ends dark or lit.

## Power and protection

*power-save* (off)
	The chip goes into standby by itself while all is dark. This is suspended
	during a pattern, and with *group* or *force-duty*.

*open-threshold* (0.1V), *short-threshold* (1V; 0.5V on the AW21018)
	*ledctl diagnose* reports an LED as open if its pin is less than the first
	above ground. It reports a short if the pin is less than the second below
	the supply.

*thermal-roll-off* (off), *thermal-threshold* (140C)
	Above the threshold, the chip cuts its current to this share.

*over-temperature*, *under-voltage* (protect)
	With *protect*, the chip switches itself off on that fault. With *detect* it
	only raises a flag for *ledctl status*, and with *off* it does neither.

*over-current* (85mA)
	The threshold of the chip's over-current protection, or *off*.

## AW21018 only

*pwm-bits* (9+3)
	The resolution of the duty cycle: *8*, *9*, *12* or *9+3*. Plain 12 bits run
	at 4 kHz, which a board may make audible. *9+3* makes 12 bits from 9 by
	dithering, and runs at 32 kHz. While a pattern runs, the whole chip has 8
	bits.

*single-byte* (off)
	A special mode with 8 bits, in which a level takes one byte on the bus in
	place of two.

*update-timing* (cycle)
	With *cycle*, new levels show at the end of the present PWM cycle. With
	*fast*, they show at once.

*latch-current* (off)
	With *on*, the channels' new currents show together with their new levels,
	and not as soon as they are written.

*broadcast* (on)
	Whether the chip also answers at the address 0x1c, which all AW210xx share.

*power-save-2* (off)
	The bit APS2E, which the datasheet does not explain.

# AW9120

A change of *curve*, *pwm-frequency*, *interrupt* or *after-interrupt* puts the
light out for a few transfers, and starts a program again.

*channel-current* (100%)
	A lower limit for some pins, written as for the AW210xx. This chip's steps
	are 3.5mA apart.

*outputs* (all)
	The pins that are enabled.

*curve* (linear)
	With *log* or *log10*, the chip applies a curve of its own to the levels, so
	use it with *gamma=1*. Programs from other drivers expect *log*, which the
	chip has after a reset.

*pwm-frequency* (245Hz)
	How fast the LEDs are switched.

*interrupt* (off), *after-interrupt* (run)
	Whether the end of a program pulls the pin INTN low, and what the program
	does once *ledctl status* has read that. See *chipctl-asp*(7).

*write-protect* (off)
	The chip ignores the writes of other software, and those of *ledctl reg write*.

# IS31FL319X

*outputs* (all)
	The pins that are enabled.

*pattern-delay* (0s), *pattern-rest* (auto)
	How long each output waits before a pattern starts, and how long it stays
	dark between cycles. *pattern-delay=2:520ms+3:1040ms* lets outputs 1, 2 and 3
	follow each other.

*pattern-hold* (none)
	With *on*, a pattern stays at its first peak. With *off*, it stays dark
	after its first cycle.

*breathing-mark* (none)
	The pin CLK/V\_BM marks each cycle of this output. *That pin rises to the
	chip's supply, which can be 5 V and damage a Pi's GPIO.* The datasheet
	advises 10k in series. At 5 V, use a divider or a level shifter.

*audio* (off), *audio-gain* (0dB), *agc* (fast)
	In this special mode, the lit outputs follow the loudness at the chip's
	audio input. *agc* is the speed of its automatic gain control.

*cascade* (master)
	Two chips can share a clock, to keep their patterns in step. Set the
	*master* first, and then the *slave*.

# SN3218 AND ITS LIKE

These cannot be read. Whatever does answer a read at their address, such as an
EEPROM, gets no write without *force=yes*.

*rext* (2k)
	The resistor on the board. It alone sets the current: 38 mA at 2k, which is
	the least allowed, and 23 mA at 3.3k. *current* shows what follows from it, and
	a lower one is refused. For less light, use *brightness* or *budget*; see
	*ledd.ini*(5).

*outputs* (all)
	The pins that are enabled.

# SEE ALSO

*ledctl*(1), *ledd.ini*(5), *chipctl-tutorial*(7)
