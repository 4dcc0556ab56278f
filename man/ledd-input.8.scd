ledd-input(8)

# NAME

ledd-input - work the lights with buttons and knobs

# SYNOPSIS

*ledd-input* [*--config* _FILE_] [*--socket* _PATH_] [_OPTION_...]

# DESCRIPTION

*ledd-input* runs the *[button]* and *[knob]* sections of the files that *ledd*(8)
reads. It takes any Linux input device: a button or rotary encoder on GPIO pins,
a USB keypad or an IR remote.

```
[device top]
chip = aw21036
bus = 1
rext = 4k

[light lamp]
channels = top:1-36

[button lamp]
key = KEY_PROG1
press = toggle lamp fade=400ms

[knob dimmer]
input = /dev/input/by-path/platform-rotary@14-event
up = brightness lamp +5%
down = brightness lamp -5%
```

To find your own *key* and *input*, run *sudo ledd-input --show*, and press or turn.
Write the sections, run *ledctl reload*, and turn the service on once:

```
sudo systemctl enable --now ledd-input
```

A device may come late, go and return; while it is missing, the log has one line
on it. What is pressed while ledd is away is dropped.

# KEYS

*key*
	A button's key, by its name or number in _linux/input-event-codes.h_.

*input*
	The device, or a link to it. A knob needs it. A button without it listens to
	every device that has its key.

The next keys each take a request that changes the lights, written as for
*ledctl*(1). Give a key several times for several requests, which run in order.

*press*
	The key goes down. With a *hold* or *double*, it is sent once it is clear that
	this is neither.

*hold*
	The key has been down for *hold-time*, by default 600ms. With *hold-repeat* =
	_TIME_, it is sent again at that interval until the key is let go.

*double*
	The key goes down twice within 300 ms.

*release*
	The key is let go, or its device unplugged, after any of the above.

*up*, *down*
	Each step of a knob's dial or wheel, or else of its first axis. A knob that
	sends keys, as many USB volume knobs do, is two buttons.

# OPTIONS

*--show*
	Print the lines that name each key pressed or knob turned, until Ctrl-C.

*--root* _DIR_
	Put before _/dev_.

*--config*, *--socket*, *--sim*, *--help*, *--version*
	As in *ledd-monitor*(8), whose exit statuses it also has.

# SECURITY

The service runs as the user *ledd-input*, in the group *input*, which may read every
keyboard. So it opens only the devices that a section needs, and asks the kernel
for only their named keys. It has no network and no I2C bus, and runs no commands.

It grabs no device, so other programs still see each key. logind acts on
KEY_POWER and KEY_SLEEP, so choose another.

# SEE ALSO

*ledd.ini*(5), *ledctl*(1), *chipctl-recipes*(7)
