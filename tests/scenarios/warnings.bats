#!/usr/bin/env bats
# What is valid but may well be meant otherwise keeps its exit status, and gets a warning.
# shellcheck disable=SC2154 # run sets stderr

load helpers

setup() {
	common_setup
	plug_in aw21036:34
	printf '%s\n' '[device top]' 'chip = aw21036' 'bus = 1' 'rext = 1.6k' '[light ring]' \
		'channels = top:1-12' '[light leds]' 'channels = top:13-15' 'order = mono' '[ledd]' >base.ini
	cp base.ini ledd.ini
}

# Appends the arguments to the base file, from line 11 on, and checks it.
check_with() {
	{ cat base.ini && printf '%s\n' "$@"; } >ledd.ini
	run -0 --separate-stderr ledctl check
}

# file_warns PATTERN LINE...: the last line gets the only warning.
file_warns() {
	check_with "${@:2}"
	# shellcheck disable=SC2053
	[[ $stderr == *"ledd.ini:$((9 + $#)): warning: "$1 && $stderr != *$'\n'* ]] || { echo "$*: $stderr"; return 1; }
}

file_is_clean() {
	check_with "$@"
	[ -z "$stderr" ] || { echo "$*: $stderr"; return 1; }
}

# warns PART ARGUMENT...: a PART of '' is for no warning.
warns() {
	run -0 --separate-stderr ledctl "${@:2}"
	[[ $stderr == "${1:+ledctl: warning: }"*"$1"* && ($1 || ! $stderr) ]] || { echo "$*: $stderr"; return 1; }
}

@test "check names the line of each slip, and the likely spelling" {
	file_warns "*use brightness=50%*red+50%" '[scene a]' 'color = red 50%'
	file_warns "*'green;blue' is left out*" '[scene a]' 'color = red;green;blue'
	file_warns "*'top:19-21' is left out*" '[light b]' 'channels = top:16-18; top:19-21'
	file_warns "*solid does not use value*progress*" '[scene a]' 'value = 30'
	file_warns "*blink does not use step*" '[scene a]' 'effect = blink' 'step = red'
	file_warns "step has 3 values for 4 pixels*" '[scene a]' 'target = ring' 'step = red off off'
	file_warns "color has 2 values for 1 pixel*" '[scene a]' 'target = ring:1' 'color = red blue'
	file_warns "target is read as ring+20*" '[scene a]' 'target = ring 20'
	file_warns "*progress does not use period*" '[monitor a]' 'source = memory' 'period = 2 seconds'
	file_warns "'manual' also names*" '[scene manual]'
}

@test "what is plainly meant gets no warning" {
	file_is_clean '[scene a]' 'color = 255+0+0' 'brightness = 0.5%' 'fade = 1s; but slowly' \
		'[scene b]' 'target = leds' 'color = 255 0 0' \
		'[scene c]' 'color = navy, blue' 'period = 2s' 'repeat = 3' \
		'[scene d]' 'effect = meter' 'color = green yellow red' 'target = ring' \
		'[scene e]' 'target = ring' 'step = red blue' 'step = red off off off' \
		'[scene manual]' 'layer = mine'
}

@test "a file in scenes.d that is skipped gets a warning, unless it was set aside" {
	mkdir -p scenes.d/old
	touch scenes.d/{README,a.ini~,a.ini.off,.a.ini.swp,a.ini.dpkg-old}
	file_is_clean
	touch scenes.d/x.conf
	check_with
	[[ $stderr == *'scenes.d/x.conf: warning: it is not read'*'did you mean x.ini?' ]]
}

@test "nothing that we ship gets a warning" {
	for file in "$ROOT"/conf/*.ini "$ROOT"/conf/examples/*.ini; do
		warns '' --sim -c "$file" list
		# Beside those, check names the disks and sensors that the machine under it lacks.
		run -0 --separate-stderr ledctl check "$file"
		run -1 grep -v -e 'warning: there is no ' -e ' tells no speed$' -e '^$' <<<"$stderr"
	done
}

@test "a file's slip keeps its meaning, and ledctl and ledd's log warn of it" {
	printf '%s\n' '[scene a]' 'target = ring' 'color = red 50%' >>ledd.ini
	run -0 ledctl play a
	output_has 'ledd.ini:13: warning: '
	lit_pins_are 1 34 '1 4 5 6 7 10 11 12'
	start_ledd
	grep 'ledd.ini:13: warning: ' ledd.log
	run -0 ledctl reload
	output_has 'ledd.ini:13: warning: '
}

commands_warn() {
	warns 'solid does not use value' play solid value=30
	warns 'solid does not use period' set ring red period=1s
	warns 'solid does not use value' during solid value=30 -- true
	warns 'solid does not use period' render solid period=1s -o a.svg
	warns '' set ring 255+0+0
	warns '' play solid brightness=50
}

@test "a key that does nothing gets a warning without ledd" {
	commands_warn
}

@test "a key that does nothing gets a warning with ledd, for a client that asks" {
	start_ledd
	commands_warn
	[ "$(ask 'play solid value=1')" = ok ]
	json_is '.warnings[0].message | test("does not use value")' "$(ask 'verbose play solid value=1')"
	[ "$(ask 'verbose play solid')" = 'ok {}' ]
	json_is '.register == "GCCR"' "$(ask 'use top' 'verbose reg read GCCR' | tail -n 1)"
}

@test "reload's warnings are of the files as ledd has read them" {
	start_ledd
	printf '%s\n' '[scene a]' 'value = 30' >>ledd.ini
	json_is '.warnings[0].message | test("ledd.ini:[0-9]+: warning: ")' "$(ask 'verbose reload')"
	[ "$(ask reload)" = ok ]
}

@test "an option that its command does not use gets a warning" {
	warns 'set does not use -o' set ring red -o out
	[ ! -e out ]
	warns 'off does not use --all' off --all
	warns 'reset does not use --yes' reset -y
	warns 'chips does not use -d' -d top chips
	LEDCTL_DEVICE=top warns '' chips
	warns '' reg dump --all
	warns 'did you mean x.svg?' render spin -o x.png
	grep -q '<svg' x.png
}
