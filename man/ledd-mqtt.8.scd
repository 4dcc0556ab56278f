ledd-mqtt(8)

# NAME

ledd-mqtt - show ledd's lights in Home Assistant

# SYNOPSIS

*ledd-mqtt* [*--config* _FILE_] [*--socket* _PATH_]

# DESCRIPTION

*ledd-mqtt* is a client of *ledd*(8) and of an MQTT broker. Each *[light]*
appears in Home Assistant by itself, where it can be switched, dimmed and
coloured, and saved in a scene. The master brightness and your notices appear too.

It has been tested with the broker mosquitto, and with a stand-in that enforces
Home Assistant's rules for MQTT entities. It has not met a real Home Assistant.

# SETTING IT UP

Install the package *chipctl-mqtt*, or libmosquitto's headers before *make*. Home
Assistant needs its MQTT integration. Name the same broker in
_/etc/ledd/ledd.ini_:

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

# THE [mqtt] SECTION

*host* = _NAME_ | _ADDRESS_
	Required.

*port* = _1-65535_
	Default 1883, or 8883 with *tls*.

*user* = _TEXT_
	The name to log in with. Default none.

*password-file* = _PATH_
	The full path of a file whose first line is the password. If there is none that this
	user can open, it is the systemd credential *mqtt-password*, which the service loads
	from _/etc/ledd/mqtt-password_.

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

# OPTIONS

*--config*, *--socket*, *--help*, *--version*
	As in *ledd*(8), with their short forms.

# LIGHTS

A colour light offers colour, temperature and brightness, and an rgbw one also its white
LED. A warm and cool light offers the temperatures within *white*, and brightness. Single
LEDs offer brightness.

A command is one *on*, *off* or *toggle*, and a report is what *ledctl status*
says; see SWITCHING AND DIMMING in *ledd.ini*(5). So a wall button's change shows
on the phone, and a notice does not. The brightness is the light's dimmer. For
wc and mono it includes the level that *ledctl set* has given. A light that shows
several colours is reported as white.

A command is a JSON object with *state* and any of the other members. A number out
of range counts as the nearest. Commands that come faster than the bus are merged,
and the newest wins.

*state*
	*ON*, *OFF* or *TOGGLE*.

*brightness*
	1 to 255. 0 switches the light off.

*color*
	An object with *r*, *g*, *b* and perhaps *w*, each from 0 to 255.

*color\_temp*
	In kelvin, or below 1000 in mireds.

*effect*
	A scene to play on this light, or *off* or *None* for none. Home Assistant is
	offered all scenes but the notices and those that need a *value*.

*transition*
	The time of the fade, in seconds, up to a day.

*flash*
	Blink for so many seconds, in the command's colour and brightness if it has
	them. A flash is a notice of priority 51, so afterwards the light is as it
	was. A later *OFF* or *TOGGLE* ends it.

# MASTER BRIGHTNESS AND NOTICES

The master brightness is a number from 0 to 100.

Each scene in your own files with a priority above 50 is a switch. *ON* plays it
at its own priority and target, *OFF* stops it, and the switch shows whether it
plays.

# WHEN SOMETHING IS AWAY

A light is unavailable in Home Assistant while one of its chips fails, or ledd
or *ledd-mqtt* is down. The light itself stays as it is when *ledd-mqtt* or the
broker goes.

*ledd-mqtt* logs each new cause of a failure once, and tries again after a pause.
That grows to 4 s while ledd or the broker is away, and to 30 s while the broker
turns it away or denies a topic. Under systemd a try starts ledd, so stop
_ledd.socket_ too if ledd is to stay down. All entities are announced again on each
connection, and when Home Assistant starts.

At rest it wakes every 15 s for MQTT's keep-alive, and does not make ledd draw.

# TOPICS

It announces each entity at _PREFIX_/_KIND_/_NODE_/_ID_/config, where _KIND_ is light, number or
switch, and reads _PREFIX_/status. Under ledd/_NODE_/_ID_/ it reads *set*, and publishes *state*
and *availability*. Its own availability is at ledd/_NODE_/availability.

The broker retains all that *ledd-mqtt* publishes. It reads its own announcements
back, to remove those that are gone.

_PREFIX_ is *discovery-prefix*. A light's _ID_ is its name in lower case, with -
for \_, and any byte but a letter or digit of ASCII as \_ and two hex digits. A
notice's has \_notice- before that, and the number's is \_master-brightness.

_NODE_ is logged at the start. It is made from _/etc/machine-id_ and the path of
the configuration, so the entities stay when the host or *name* is changed. Two
machines whose disks are copies of each other push each other off the broker,
until one gets a new ID; see *machine-id*(5). Without that file, _NODE_ is made
from *name* and the path.

# SECURITY

Whoever may publish on a *set* topic can do what this page lists, and
nothing else: no text of a command is passed on to ledd. A command is dropped
whole if it has a fault, is longer than 1024 bytes, or was retained by the
broker. The log tells of ten such commands at once, and then of one in 10 s.

An MQTT 5 broker is asked to send no message above 256 KiB. With an older one, a
message that would take *ledd-mqtt* past 64 MiB ends the connection.

The password is never logged, but without *tls* it crosses the network in clear.

The service runs as a user of its own with no capabilities. It can reach ledd's
socket and the network, but no bus and no home folder.

# EXIT STATUS

0 after SIGTERM or SIGINT, 2 for a fault in the options, the configuration or the
password's file, or a *ca-file* that cannot be read, and 1 for any other failure.

# SEE ALSO

*ledd*(8), *ledd.ini*(5), *ledd-protocol*(7), *mosquitto*(8)
