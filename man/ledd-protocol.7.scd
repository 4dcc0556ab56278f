ledd-protocol(7)

# NAME

ledd-protocol - requests and animation frames on the socket of ledd

# DESCRIPTION

*ledd*(8) listens on a Unix stream socket with mode 0660, by default
_/run/ledd/ledd.sock_. Whoever can connect may send any request. *ledd*(8) lists
the limits.

A request is a line of words, as they would follow *ledctl*(1) in a shell, quotes
included. It ends in LF or CRLF. A last line without its newline is refused, since
it may have been cut short. An empty line gets no answer.

Each request but *frame*, *watch* and *subscribe* gets one line in answer:

*ok*
	Done. A change has reached the chips by now.

*ok* _JSON_
	Done, with one JSON object. Later versions may add members.

*error 2* _MESSAGE_
	The request is bad, and has changed nothing.

*error 1* _MESSAGE_
	A chip failed, or its bus has not taken the change within 2 s. The
	change is kept, and shows once the chip answers.

Messages are for people and may change. An error leaves the connection open.

```
$ socat -t 3 - UNIX-CONNECT:/run/ledd/ledd.sock <<END
set ring:1 orange
get ring:1
set ring:99 red
END
ok
ok {"pixels":[{"pixel":"ring:1","value":"ffa500"}]}
error 2 ring has pixels 1-12, so there is no 99
```

A connection's requests run in order, each after the one before has been
answered. They may be sent ahead, and still run if the client closes without
reading. While a client leaves more than 64 KiB of answers unread beyond what
the socket holds, its requests wait, except for frames, whose errors are then
dropped. Other clients are not affected.

# CHANGING THE LIGHT

*set*, *breathe*, *blink*, *on*, *off*, *toggle*, *play*, *next*, *stop*, *brightness*, *reload*
	As in *ledctl*(1). A failed *reload* lists the faults, each after " | ".

	A layer outlasts the connection, unless the request has *until=disconnect*. Such a
	layer is never saved, and a scene that its *with* starts is named _LAYER_/_SCENE_.
	A client that asks again, as after a restart, adds *age*=_TIME_ to *play*: how long
	ago it first asked. An *off* since then still hides the layer.

*nowait* _REQUEST_
	Make one of the changes above, and answer without waiting for the chips. Many in
	a row, as from a knob, then share a picture.

*verbose* _REQUEST_
	Run the request, and answer with JSON that may also have these lists, each
	of objects with a *message*. *warnings*: keys that do nothing, and after
	*reload* the warnings of the files. *notes*: why a change will not be seen.

# ASKING

These answer from what *ledd* knows, and never wait for a bus.

*get* [_TARGET_...]
	*pixels*: a *pixel* and its *value* for each, as asked for, before
	gamma, brightness and budget. The default target is *all*.

*wiring* _TARGET_
	*leds*: the *pixel*, *color*, *device* and *channel* of each LED, in the
	order of a frame. *color* is red, green, blue, white, warm or cool, or null
	for a single LED. In *all*, an LED that an earlier light has too is null.

*check* _REQUEST_
	Give the errors, *warnings* and *notes* of a *set*, *breathe*, *blink*, *on*,
	*toggle*, *play* or *next*, and change nothing.
	*effect*: that of the layer which it would start.
	*covered_by*: the *name* and *priority* of each layer that would cover
	it, and whether it does so *wholly*. *dimmed_out*: the lights on which
	their own brightness of 0 would hide it. *brightness*: the master level.

*list*
	*scenes*: the *name*, *effect*, *target*, *layer*, *priority* and
	*source* of each. The source is a file, "shipped" or "effect". *needs* is
	"value" or "step" if a request has to add that key, and else null.
	*lights*: the *name*, *order* and number of *pixels* of each, the names of
	its *devices*, and as *white* the two temperatures of a warm and cool light,
	or null. *devices*: the *name*, number of *channels* and *assumed_rext* of
	each.
	*layers*: as in *status*.

*brightness* [_LIGHT_]
	*brightness*: the light's own level, or the master level, in percent. For
	*all*, the answer has *lights*, as in *status*.

*use* [_DEVICE_]
	Choose the device, by name or as _CHIP_@_BUS_[:_ADDRESS_], that this
	connection's bare channels, *rgb*, *all* and *status* refer to. *held*
	tells whether *ledd* has it; if not, or without _DEVICE_, none is chosen.
	*simulated* is true if no device is real, and *config* is the path of the
	configuration. *device* has the *settings* and the *current_in_effect* of
	the chosen or only device, or is null. A setting in _DEVICE_ that differs
	from *ledd*'s is an error. If a reload removes the chosen device, every
	request fails until the next *use*.

*watch*
	Send an *ok* _JSON_ line now and at every change, until the client closes the
	connection. *lights* has the *name* and *pixels*, as RRGGBB, of each light and of
	each device that is in none. The members of *status* from *layers* on come with it.
	A slow reader skips to the newest. Use a connection of its own, since these lines
	look like answers.

*subscribe* [_TOPIC_...]
	The same for the state: frames, animation and a new *value* make no line. Each line
	has *reloads*, a count that no answer has, so the connection can take other requests.
	A line may come before the answer to the request that caused it. It has a member for
	each topic of the last *subscribe*, by default all:

	- *config*: the path of the configuration.
	- *layers*: sorted by name, each with *name*, *scene* (or null), *target*,
	  *priority* and *whole*, which is false if another request has taken some
	  of its channels.
	- *lights*: as in *status*, but a colour that follows a *value* is null.
	- *devices*: each with *name*, *ok* and *error* (or null).
	- *brightness*: the master level in percent.

*status*
	Always *ok*, also when a chip is failing, with these members:

	- *ledd*: true.
	- *devices*: each with *name*, *chip*, *bus*, *address*, *simulated*,
	  *id* and *version* (or null), *current*, *current_in_effect* (what
	  the chip's steps and range make of it), *assumed_rext* (null
	  unless the chip has a resistor that is not named), *ok*, *error* (or null),
	  *flags* and *faults*. The flags are those of the last health check,
	  and earlier ones that no *status* has shown yet. *faults* has a count
	  for each flag that is a fault, and for *reset* (the chip lost its
	  state), *retry* (a write worked at a later try), *no-answer*,
	  *stuck-bus* and *unavailable* (no bus, no permission, or held by
	  another program).
	- *lights*: what the ordinary layers make of each light: its *name*,
	  whether it is *on*, its *brightness*, its *scene*, and its *color* as
	  RRGGBB or RRGGBBWW before the dimmer. The scene and the colour are null if
	  the light is off or has several. *kelvin* is its temperature if it was given
	  as one, and otherwise null. With a colour, an rgbw light has its LEDs' levels
	  as *rgbw*, and a wc light the temperature that it shows as *mix_kelvin*. A wc
	  or mono light has *color_level*, the percentage that *color=full* raises to 100.
	- *layers*: topmost first, each with *name*, *scene* (or null),
	  *effect*, *target*, *priority*, *visible*, *remaining_ms* (or null),
	  *engine* and *reason*. The engine is "chip", "host", or "none" if
	  nothing moves. The reason, for people, says why it is not the chip,
	  or is null.
	- *buses*: each with *bus* and *load*, the percentage of time that it is
	  busy.
	- *brightness*: the master level in percent.
	- *fps* and *frame_rate*: ticks a second, as configured and of late.
	- *dropped_frames*: how many frames and pictures a newer one replaced
	  before they were shown.

# ASKING THE CHIPS

These wait for the bus, and *ledd* runs one of them at a time.

*diagnose*
	Test the chosen device, or all. The answer is *ok* with the report of
	*ledctl --json diagnose*, also if a chip has *failed*.

*reg read* _REG_
	*value*: that register or field of the chosen or only device. No request
	writes a register.

# FRAMES

Each connection has at most one layer of frames, named *stream*.

*frame* _TARGET_ _HEX_
	Show this at the next tick. _HEX_ must fill the target exactly, pixel by
	pixel: R, G, B and on an RGBW light W, whatever the wiring, or one level
	for a single LED. Gamma, brightness and budget apply as for *set*. A
	frame for another target moves the layer there. It keeps its place among
	the layers of its priority if the two targets share a channel, and else
	comes to the top.

	Spaces or commas may group the digits, and a group may start with # or 0x.

	A good frame gets no answer, so a sender need not read. A bad one gets
	*error frame* _MESSAGE_. A chip's failure is not reported here.

*stream* [_KEY_=_VALUE_...]
	Set up the layer, before its first frame or later. Like any request but
	*frame*, it first waits for the connection's last frame to have its
	tick, so a bare *stream* finds out whether that frame has reached the
	chips. Keys that are left out keep their values:

	- *priority*: 0 to 255; default 50.
	- *depth*: *8* (the default) or *16* bits a channel, which is two or four
	  hex digits.
	- *timeout*: how long the layer outlasts its last frame, connected or
	  not; default *2s*. With *0*, it ends when the connection does.
	- *pace*: with *live* (the default) the newest frame wins. With *queue*
	  each frame gets a tick, and the sender is held back.
	- *target*: changes nothing, but the answer's *digits* is the length of a
	  frame for it.

	Queued frames that are already in the socket still play after their
	sender has gone, which can take minutes. A sender that may be
	interrupted should set a small SO\_SNDBUF, as *ledctl stream* does.

*release*
	End the layer now, so that what lies beneath returns. A later frame
	starts it again.

Three frames on two pixels, a tick each, above the ordinary layers, and a bad
one:

```
$ socat -t 3 - UNIX-CONNECT:/run/ledd/ledd.sock <<END
stream pace=queue priority=70 target=ring:1-2
frame ring:1-2 ff0000000000
frame ring:1-2 000000ff0000
frame ring:1-2 0000ff0000ff
frame ring:1-2 0000ff
release
END
ok {"digits":12}
error frame the frame has 6 hex digits, and its target takes 12
ok
```

# SEE ALSO

*ledd*(8), *ledctl*(1), *ledd.ini*(5), _/usr/share/chipctl/examples/client.py_
