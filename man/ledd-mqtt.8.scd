ledd-mqtt(8)

# NAME

ledd-mqtt - show ledd's lights in Home Assistant

# SYNOPSIS

*ledd-mqtt* [*--config* _FILE_] [*--socket* _PATH_]

# DESCRIPTION

*ledd-mqtt* is a client of *ledd*(8) and of an MQTT broker. Each *[light]*
appears in Home Assistant by itself, where it can be switched, dimmed and
coloured. The scenes are its effects.

It has been tested with the broker mosquitto, and with a stand-in that enforces
Home Assistant's rules for an MQTT light. It has not met a real Home Assistant.

# SETTING IT UP

Install the package *chipctl-mqtt*, or libmosquitto's headers before *make*. Home
Assistant needs its MQTT integration. Name the same broker in
_/etc/ledd/ledd.ini_; *ledd.ini*(5) has all the keys.

```
[mqtt]
host = homeassistant.local
user = ledd
```

Then store the password where only root can read it, and start the service:

```
sudo install -m 600 /dev/null /etc/ledd/mqtt-password
sudoedit /etc/ledd/mqtt-password
sudo systemctl enable --now ledd-mqtt
journalctl -u ledd-mqtt
```

Restart the service after a change to *[mqtt]* or the password. For lights and
scenes, *ledctl reload* is enough: it adds and removes entities.

# OPTIONS

*-c*, *--config* _FILE_
	Read *[mqtt]* from _FILE_, or _scenes.d/\*.ini_ beside it, in place of
	_/etc/ledd/ledd.ini_.

*-s*, *--socket* _PATH_
	Reach ledd on _PATH_. The default is _/run/ledd/ledd.sock_, and else the
	socket in the runtime folder.

*-h*, *--help*
	Print a summary.

*-V*, *--version*
	Print the version.

# LIGHTS

[[ The light's order
:[ Home Assistant offers
|  two or more colours, as rgb, rgbw or rg
:  colour and brightness
|  wc or cw
:  colour temperature within *white*, and brightness
|  mono
:  brightness

Home Assistant drives and shows a light's ordinary state; see SWITCHING AND
DIMMING in *ledd.ini*(5). So *ledctl toggle* from a wall button shows on the
phone. A notice covers the light, and does not change what is reported. The
brightness is the light's own level, and the colour is the one before any
dimming. So a light that *ledctl set* has given 40% is still reported at full
brightness, and *ledctl brightness* _LIGHT_ is what moves the slider. A light
that shows several colours is reported as white, and a warm and cool one then as
half of each LED.

A command is a JSON object with *state* and any of the other members:

*state*
	*ON* brings back what the light showed before, or else white. *OFF* switches
	it off.

*brightness*
	1 to 255. 0 switches the light off.

*color*
	An object with *r*, *g* and *b*, each from 0 to 255. It ends a scene.

*color\_temp*
	In kelvin, or below 1000 in mireds. The light takes the nearest that it has.

*effect*
	The name of a scene. It plays on this light at priority 50, whatever its own
	target and priority, so two lights can play one scene. An effect such as
	*breathe* keeps the light's colour, and *solid* ends any movement. The scenes
	that its *with* and *then* name keep their own priorities.

*transition*
	The time of the fade, in seconds, up to a day.

*flash*
	Blink for so many seconds, in the command's colour and brightness if it has
	them. A flash is a notice of priority 51, so afterwards the light is as it
	was. With *OFF*, it is off.

# WHEN SOMETHING IS AWAY

A light is unavailable in Home Assistant while one of its chips fails, or ledd
or *ledd-mqtt* is down. The light itself stays as it is when *ledd-mqtt* or the
broker goes.

*ledd-mqtt* tries ledd and the broker again at least every 4 s, and logs each new
reason for a failure. Under systemd such a try starts ledd, so stop
_ledd.socket_ too if ledd is to stay down. All lights are announced again on each
connection, and when Home Assistant starts.

At rest it wakes every 15 s for MQTT's keep-alive, and does not make ledd draw.

# TOPICS

_PREFIX_/light/_NODE_/_LIGHT_/config
	The announcement.

ledd/_NODE_/_LIGHT_/set
	Commands, which it reads.

ledd/_NODE_/_LIGHT_/state
	The light's state.

ledd/_NODE_/_LIGHT_/availability
	The word online, while the light's chips work.

ledd/_NODE_/availability
	The word online, while the bridge is connected to ledd.

_PREFIX_/status
	Home Assistant's own state, which it reads.

The broker retains all that *ledd-mqtt* publishes. It reads its own announcements
back, to remove those of lights that are gone.

_PREFIX_ is *discovery-prefix*. _LIGHT_ is the light's name in lower case, with -
for \_, and any byte but a letter or digit of ASCII as \_ and two hex digits.

_NODE_ is logged at the start. It is made from _/etc/machine-id_ and the path of
the configuration, so the entities stay when the host or *name* is changed. Two
machines whose disks are copies of each other push each other off the broker,
until one gets a new ID; see *machine-id*(5). Without that file, _NODE_ is made
from *name* and the path.

# SECURITY

Whoever may publish on a light's *set* topic can do what *LIGHTS* lists, and
nothing else: no text of a command is passed on to ledd. A command is dropped
whole if it has a fault, is longer than 1024 bytes, or was retained by the
broker. The log tells of ten such commands at once, and then of one in 10 s.

The password is the first line of *password-file*. If that key is missing, or its
file is not open to this user, it is the first line of the systemd credential
*mqtt-password*. The service loads that credential from
_/etc/ledd/mqtt-password_. The password is never logged.

Without *tls*, the password crosses the network in clear. With it, the broker's
certificate must be signed by *ca-file* or by an authority of the system, and be
made out to *host*.

The service runs as a user of its own with no capabilities. It can reach ledd's
socket and the network, but no bus.

# EXIT STATUS

0 after SIGTERM or SIGINT, 2 for a fault in the options, the configuration or the
password's file, or a *ca-file* that cannot be read, and 1 for any other failure.

# SEE ALSO

*ledd*(8), *ledd.ini*(5), *ledd-protocol*(7), *mosquitto*(8)
