#!/usr/bin/env bats
# The source clock, and on-yes and on-no. A time zone of its own gives each test its time of day.
# shellcheck disable=SC2030,SC2031 # MONITOR is for the teardown of the test that sets it

load helpers
load scenes
load monitor

# The input is the file's monitors. The lights a and b are pins 1 and 2.
start_panel() {
	fake plug 1 aw21036 34
	{
		printf '[device top]\nchip = aw21036\nbus = 1\ngamma = 1\n'
		printf '[light %s]\nchannels = top:%s\norder = mono\n' a 1 b 2
		cat
	} >ledd.ini
	start_ledd
}

brightness_is() {
	[ "$(ledctl brightness)" = "$1" ]
}

@test "where spans meet, the one that starts has the last word, and then it sleeps" {
	start_panel <<-END
		[monitor night]
		source = clock 22:00–07:00 ; with a word processor's dash
		on-yes = brightness 20%
		on-no = brightness 100%

		[monitor evening]
		source = clock 18:00-22:00
		on-yes = brightness 60%
		on-no = brightness 100%
		on-no = set a on
	END
	TZ=$(zone_at 21:59:58) start_monitor
	eventually lit_pins_are 1 34 1
	eventually brightness_is 20%
	layers_are manual
	# Its timer is set for the morning.
	eventually grep -qE 'it_value: \(32[34][0-9][0-9],' "/proc/$MONITOR/fdinfo"/*
}

@test "requests run in order at a change and at the start, wait for ledd, and skip a reload" {
	put flag ''
	start_panel <<-END
		[monitor flag]
		source = file $WORK/machine/flag
		when = yes
		for = 50ms
		interval = 20ms
		on-yes = brightness 50%
		on-yes = brightness +10%
		on-no = brightness -20%
	END
	stop_ledd
	start_monitor
	start_ledd
	eventually brightness_is 60%
	ledctl brightness 90%
	sed -i 's|machine/flag|machine/./flag|' ledd.ini
	printf '%s\n' '[monitor new]' 'source = clock 0:00-24:00' 'on-yes = brightness 1%' 'target = b' >>ledd.ini
	ledctl reload
	eventually layers_are new
	rm machine/flag
	eventually brightness_is 70%
}

@test "a scene starts where its span has got to, and a reload leaves it off" {
	start_panel <<-END
		[monitor sunrise]
		source = clock 06:00-07:00
		step = 0 hold=1s
		step = 100% fade=1h
		target = a
		priority = 50
	END
	TZ=$(zone_at 06:30:00) start_monitor
	eventually status_is '.layers[0].name == "sunrise"'
	[[ $(ledctl get a) =~ ^a(:1)?\ (12[6-9]|7[ef]|80)$ ]]
	ledctl off a
	printf '%s\n' '[monitor new]' 'source = clock 0:00-24:00' 'target = b' >>ledd.ini
	ledctl reload
	eventually lit_pins_are 1 34 2
}

@test "check names the line of a bad request or span, and --once tells what would be sent" {
	start_panel <<-END
		[monitor night]
		source = clock 22:00-07:00
		on-yes = set a #ffffff ; a colour, and no remark
		on-no = off a
	END
	TZ=$(zone_at 23:00:00) run -0 "$BUILD/ledd-monitor" --config ledd.ini --once
	[ "$output" = "night: clock 22:00-07:00 reads yes; shows nothing; sends 'set a #ffffff'" ]

	printf '%s\n' 'on-no = brightnes 5%' '[monitor load]' 'source = cpu' 'on-yes = off a' \
		'[monitor day]' 'source = clock 7:00-22:00 workdays' >>ledd.ini
	run -2 ledctl check
	[[ ${lines[0]} == *"ledd.ini:15: "*"did you mean 'brightness'?" ]]
	output_has 'ledd.ini:18: on-yes: it needs a when'
	output_has "ledd.ini:20: source: 'workdays' is not days"
}
