libchipctl(3)

# NAME

libchipctl - drive I2C LED driver chips from C

# SYNOPSIS

```
#include <chipctl.h>
```

Compile and link with the flags from *pkg-config --cflags --libs chipctl*.

# DESCRIPTION

A *struct chipctl_device* is an opaque handle for one chip. A program selects
the chip, opens it, sets levels and commits them. The library keeps to the
chip's *current* setting, locks the chip against other processes, and shares its
remembered settings and levels with *ledctl*(1). A chip that *ledd*(8) holds is
reached through a client instead; see *THROUGH LEDD*.

A function that returns int gives 0 on success. On failure it gives a negative
errno and leaves its outputs alone. *-EINVAL* always means bad input, and that
nothing was written. The library prints nothing and has no global state. One
thread at a time may use a handle.

Channels count from 1. A set of channels is a uint64_t with the bit
*CHIPCTL_CHANNEL*(_n_) for each. A level runs from 0 to *CHIPCTL_LEVEL_MAX*,
before gamma; the 8-bit level _n_ is _n_ \* 257. _chipctl.h_ has the prototypes.

It has not run on a real chip. The bus *sim* has a simulated one, for your tests.

# HANDLES

*chipctl_version*(), *chipctl_chip_name*(_index_)
	The library's version; the supported chips, from 0 until NULL.

*chipctl_new*(), *chipctl_free*(_device_)
	Make a handle, or NULL; close and free one, leaving the light as it is.

*chipctl_error*(_device_)
	The last failure in words, with its remedy.

*chipctl_take_warning*(_device_)
	Why a call that succeeded did less than was asked, or what it found
	amiss. It gives the latest warning once, and else NULL.

*chipctl_set_warning_handler*(_device_, _handler_, _context_)
	Have _handler_(_context_, _text_) called with every warning instead. It
	must not use the device.

*chipctl_select*(_device_, _description_)
	Say which chip it is, as for *ledctl -d*. This and *chipctl_error* take
	the NULL of a failed *chipctl_new*.

*chipctl_channel_count*(_device_)
	The number of its channels.

*chipctl_open*(_device_)
	Lock the chip, recall its state and check its ID. After 4 s of waiting
	for one holder, or a minute for a queue of them, it fails with *-EBUSY*.

*chipctl_close*(_device_)
	Save the settings and committed levels, and unlock the chip.

# SETTINGS

A setting that the program does not name is the one that the chip remembers; see
*chipctl-settings*(7). So a board's *rext* and *current* hold for your program too.
If a setting cannot be saved, the commit goes ahead, with a warning.

*chipctl_set_setting*(_device_, _key_, _value_)
	Any setting of *chipctl-settings*(7), in its words. It reaches the chip with
	the next commit, which also checks the settings against each other.

*chipctl_get_setting*(_device_, _key_, _value_, _size_)
	*CHIPCTL_SETTING_SIZE* bytes hold any value.

*chipctl_setting_key*(_device_, _index_)
	The chip's keys, from 0 until NULL.

# LIGHT

These show with the next commit.

*chipctl_set_level*(_device_, _channel_, _level_)
	It also wakes the chip, and takes the channel back from a pattern or
	program.

*chipctl_set_levels*(_device_, _first_, _levels_, _count_)
	Set _count_ channels from _first_ on: all, or on failure none.

*chipctl_get_level*(_device_, _channel_, _&level_)
	If nothing is remembered of an AW210xx, its present light is adopted.

*chipctl_start_pattern*(_device_, _channels_, _times_ms_, _repeat_)
	Let the chip cycle these channels between dark and their levels, _repeat_
	times or with 0 for ever. The four times are rise, on, fall and off, and
	are changed to the nearest that the chip has. Set the levels first, since
	a channel at level 0 stays out. Most chips take channels in threes, so a
	level that is set later ends the pattern beside it, with a warning.

*chipctl_fade*(_device_, _time_ms_)
	AW9120: let the chip ramp to the new levels.

*chipctl_start_program*(_device_, _channels_, _words_, _count_, _start_)
	AW9120: give these channels to a program of *chipctl-asp*(7).

*chipctl_commit*(_device_)
	Bring the chip to all this, in the fewest writes. It sends everything again
	after a failure, or a loss of power, which it looks for once a second.

# ACTING AT ONCE

*chipctl_sleep*(_device_), *chipctl_wake*(_device_)
	Standby, which keeps the levels.

*chipctl_power_down*(_device_)
	Sleep, and pull the *enable-gpio* line low until the chip is next used.
	Another chip on the line keeps it high: with a warning if that one is lit,
	and with *-EBUSY* if another handle has it open.

*chipctl_reset*(_device_)
	The chip's reset. The levels are forgotten, and the settings are not.

*chipctl_status*(_device_, _&flags_)
	The *CHIPCTL_FLAG\_* bits that the chip shows, or has shown since the last
	call.

*chipctl_flag_name*(_flag_)
	The name of one such bit, as *ledctl status* prints it, or NULL.

*chipctl_diagnose*(_device_, _&open_, _&shorted_)
	AW210xx: the channels whose LED is open or shorted.

*chipctl_control_program*(_device_, _control_)
	AW9120: hold, resume, step, repeat or clear the program.

*chipctl_read_program*(_device_, _words_)
	AW9120: read all *CHIPCTL_PROGRAM_WORDS*. A running program pauses for it.

*chipctl_read_register*(_device_, _name_, _&value_)++
*chipctl_write_register*(_device_, _name_, _value_)
	By address, register or field, as for *ledctl reg*. A write goes round
	the current limit.

# THROUGH LEDD

A *struct chipctl_client* is one connection to *ledd*. Its requests are those of
*ledd-protocol*(7). *-EINVAL* means that a request was refused, and *-EIO* that a
chip failed. After any other failure but *-EAGAIN* the connection is closed, and
you can connect again. A call that waits gives up after 10 s.

*chipctl_client_new*(), *chipctl_client_free*(_client_)
	Make a client, or NULL; disconnect and free one.

*chipctl_client_error*(_client_)
	The last failure in words.

*chipctl_client_connect*(_client_, _path_)
	Connect to this socket. With NULL, it is *$LEDCTL_SOCKET*, or else ledd's
	usual one. *-ENOTCONN* means that no *ledd* is running.

*chipctl_client_request*(_client_, _request_, _&json_)
	Send one request, such as "play alert", and wait for its answer. _json_
	is set to the answer's JSON as text, or to NULL if it has none. The text
	is valid until the next call. You may pass NULL for _&json_.

*chipctl_client_frame*(_client_, _target_, _levels_, _count_)
	Send a frame, with a level for each LED of the target, in the order of the
	request *frame*. It does not wait for the frame to show. If *ledd* refuses
	it, a later call of this or of *chipctl_client_receive* fails with the
	reason. The request "stream" sets the frames' priority and timeout; leave
	their *depth* alone.

*chipctl_client_fd*(_client_)
	A descriptor for *poll*(2). It is readable when *ledd* has sent more, or has
	gone.

*chipctl_client_receive*(_client_, _&json_)
	Take the next line that *ledd* has sent unasked, after "watch" or
	"subscribe". It never waits. Call it until it gives *-EAGAIN*, and then poll.
	Such lines look like answers, so that client refuses requests and frames
	until it connects again. Send them with a second one.

# EXAMPLES

```
#include <chipctl.h>
#include <stdio.h>

int main(void)
{
	struct chipctl_device *led = chipctl_new();
	const char *device = "aw21036@1:0x34,rext=4k,current=15mA";
	int failed = chipctl_select(led, device) < 0 ||
		chipctl_open(led) < 0 ||
		chipctl_set_level(led, 1, CHIPCTL_LEVEL_MAX) < 0 ||
		chipctl_commit(led) < 0;

	if (failed)
		fprintf(stderr, "%s\\n", chipctl_error(led));
	chipctl_free(led);
	return failed;
}
```

_/usr/share/chipctl/examples/breathe.c_ starts a pattern, and _play.c_ beside it
plays a scene through *ledd*.

# SEE ALSO

*ledctl*(1), *ledd-protocol*(7), *chipctl-asp*(7)
