chipctl-tutorial(7)

# NAME

chipctl-tutorial - from a simulated ring to a lighting service on a Pi

# DESCRIPTION

This page builds one configuration file, step by step. On the way it introduces
the five things that such a file can describe: a device, a light, a scene, a
layer and a monitor. Only the last section needs hardware.

In a clone of the source, build the programs and watch the demo. Then put them
on your path, and start an empty file. *LEDCTL_CONFIG* tells *ledctl* to read it.

```
make demo
export PATH=$PWD/build:$PATH
```

```
$ : >lights.ini
$ export LEDCTL_CONFIG=$PWD/lights.ini
```

# A DEVICE

An LED driver chip has a row of pins, and each can dim one LED. The pins are
called *channels*, and count from 1. The chip takes its orders over two wires, the
I2C *bus*.

A *device* is one such chip, under a name of your choice. *current* is the most
that any of its LEDs will get, so take it from the LEDs' rating. *rext* is the value
of a resistor on the board, which sets the chip's range of currents.

```
; Add to lights.ini
[device top]
chip = aw21036
bus = 1
current = 15mA
rext = 4k
```

With *--sim*, a simulated chip stands in for the real one. Switch channel 1 on
and channel 2 to half, and look at the pins:

```
$ ledctl --sim set top:1 on top:2 50%
$ ledctl --sim sim pins | head -n 3
 1  14.922 mA = 14.980 mA for  99.6% of the time
 2   3.277 mA = 14.980 mA for  21.9% of the time
 3   0.000 mA =  0.000 mA for   0.0% of the time
$ ledctl --sim off
```

Channel 2 is on for only 22% of the time, because that is what looks half as
bright.

# A LIGHT

A *light* gives a name to some channels, and says what is wired to them. A colour
LED takes three channels, for red, green and blue, and is called a *pixel*. This
board has a ring of eleven pixels, and a single LED:

```
; Add to lights.ini
[light ring]
channels = top:1-33

[light fault]
channels = top:34
order = mono
```

Now you can speak of colours and pixels. *ring* is the whole light, and *ring:1* is
its first pixel.

```
$ ledctl --sim set ring orange ring:1 blue
$ ledctl --sim get ring:1-2
ring:1 0000ff
ring:2 ffa500
```

# A SCENE

A *scene* is something to show, under a name. It has a target, an effect such as
*solid*, *blink*, *breathe* or *spin*, and the effect's colours and times. The next
section explains *priority*.

```
; Add to lights.ini
[scene doorbell]
target = ring
effect = blink
color = gold
duration = 10s
priority = 80
```

*ledctl check* names any mistake in the file, with its line. *ledctl play* shows a
scene, and any of the scene's keys can follow as _KEY_=_VALUE_:

```
$ ledctl check
scene doorbell: run by the chip
$ ledctl --sim play doorbell color=red duration=1s
```

"Run by the chip" means that the chip can keep up this blinking by itself. *ledctl
list* also shows the scenes that come with chipctl, such as *thinking* and *alert*.

# A LAYER

So far, each command has talked to the chip itself, and the newest has won. When
several programs share a light, let the service *ledd* hold the chips. *ledctl* then
hands its commands to ledd. Only *ledctl* looks at *LEDCTL_CONFIG*, so the other
programs need *--config*.

```
$ ledd --sim --config lights.ini &
```

To see the light, run *ledctl --sim watch* in a second terminal.

Under ledd, everything that you show is a *layer*. Layers lie on top of each other
by their priority, which is 50 unless you give one. When a layer ends, what lies
beneath shows again. Here the doorbell covers the teal, and gives it back:

```
$ ledctl --sim set ring teal
$ ledctl --sim play doorbell
$ ledctl --sim status
$ ledctl --sim stop doorbell
$ ledctl --sim get ring:1
ring:1 008080
```

*status* lists the layers. A scene's layer has the scene's name, and the layers of
*set* are called *manual*.

Each light also has a switch and a dimmer. They act only on layers of priority 50
and below. So the doorbell, at 80, shows in full on a ring that is dimmed or off.

```
$ ledctl --sim brightness ring 20%
$ ledctl --sim toggle ring
$ ledctl --sim play doorbell duration=2s
$ ledctl --sim on ring
$ ledctl --sim brightness ring 100%
```

# A MONITOR

A *monitor* makes a layer follow something on this machine, with no script. The
first one here shows the CPU's load as a bar. The second blinks the single LED
while the disk is nearly full.

```
; Add to lights.ini
[monitor load]
source = cpu
target = ring
effect = meter

[monitor disk-full]
source = space /
when = above 90
target = fault
effect = blink
```

The program *ledd-monitor* runs them. With *--once*, it just prints what each reads.
The bar has priority 40, so end the teal to see it.

```
$ ledctl --sim reload
$ ledd-monitor --config lights.ini --once
$ ledd-monitor --sim &
$ ledctl --sim stop manual
```

When you have seen enough, end both programs with *kill %1 %2*.

# ON A RASPBERRY PI

chipctl has run only against simulated chips so far, so start with a low *current*.
Read _docs/raspberry-pi.md_ in the source before you connect a board: the wrong
supply can damage the chip or the Pi.

Enable the I2C bus, and build and install the packages from a clone on the Pi:

```
sudo raspi-config nonint do_i2c 0
make deb
sudo apt install ./build/deb/*.deb
sudo adduser "$USER" i2c
```

Log in again, so that your new group counts. Then look for chips on bus 1:

```
$ ledctl detect 1 --yes
```

It prints a *[device]* section for each. Copy its *chip* and *address* into your
*[device top]*.

*rext* cannot be read over the bus, so *look it up on your board*, as the printed
comment explains. With too great a value, the LEDs get more than *current*. If you
cannot find it, delete the line: that is safe, but may be dim.

If your LEDs are not wired as red, green and blue from channel 1 on, run *ledctl -c
lights.ini map*. It lights each channel, asks what lit, and prints the *[light]*
sections.

Last, give the file to the service. *remember* brings the lights back as they were
after a reboot.

```
; Add to lights.ini
[ledd]
remember = yes
```

```
$ unset LEDCTL_CONFIG
$ sudo cp lights.ini /etc/ledd/ledd.ini
$ sudo systemctl restart ledd
$ ledctl play doorbell
```

The service and its monitors now start at each boot. After a change to the file,
run *ledctl reload*. If something is wrong, look at *ledctl status* and *journalctl -u
ledd*.

# SEE ALSO

*chipctl-recipes*(7) has whole examples. *ledd.ini*(5) has every key, and *ledctl*(1)
every command.
