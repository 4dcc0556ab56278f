#!/usr/bin/env bats
# From a board in hand to a configuration: detect, and map.
# shellcheck disable=SC2030,SC2031 # helpers read what run sets, within one test
# shellcheck disable=SC2154 # plug_in sets chip, address and device, and run sets stderr

load helpers

# write_device aw21036:34: plugs it in as `top`, with no light.
write_device() {
	plug_in "$1"
	printf '%s\n' '[device top]' "chip = $chip" 'bus = 1' "address = $address" >device.ini
	cp device.ini ledd.ini
}

# answer '1 r' '1 g'...: runs map with these lines.
answer() {
	run --separate-stderr ledctl "${OPTIONS[@]}" map < <(printf '%s\n' "$@")
}

# lights_are 'ring top:1-3 rgb; power top:4 mono'
lights_are() {
	local lights

	lights=$(sed -n 's/^\[light \(.*\)\]/; \1/p; s/^[a-z]* = //p' <<<"$output" | xargs)
	lights=${lights// ;/;}
	[ "$status ${lights#; }" = "0 $1" ] || { echo "status $status, $lights, $stderr"; return 1; }
}

questions_are() {
	local channels

	channels=$(sed -n 's/^channel \([0-9]*\) of.*/\1/p' <<<"$stderr" | xargs)
	[ "$channels" = "$1" ] || { echo "asked about $channels"; return 1; }
}

# map_random_board SEED: on the plugged chip. The lights of the last board stay in force meanwhile.
map_random_board() {
	local target value pin

	LEDCTL=$(printf '%q ' "${ON_FAKE[@]}" "$BUILD/ledctl") FAKE_I2C=$BUILD/tests/fake-i2c \
		python3 "$BATS_TEST_DIRNAME/map_user.py" "$1" "$(fake pins 1 "$address" | wc -l)" "$address"
	lit_pins_are 1 "$address" ''
	cat device.ini lights.ini | tee ledd.ini
	[ -z "$LEDD" ] || ledctl reload
	while read -r target value pin; do
		ledctl set top off "$target" "$value"
		lit_pins_are 1 "$address" "$pin"
	done <checks.txt
	ledctl off
}

@test "the lights that map prints for random boards light the right pins, on every chip" {
	seed=0
	for each in "${CHIPS[@]}"; do
		# Some parts share their addresses.
		rm -rf fake/* run/*
		write_device "$each"
		map_random_board $((seed++))
		fake violations 1
	done
}

@test "so do those that it prints through ledd" {
	write_device aw21018:20
	start_ledd
	for seed in 9 10 11; do
		map_random_board $seed
	done
}

@test "it prints the shortest channels and order" {
	write_device aw21036:34
	answer '1 g' '1 r' '1 b' '2 g' '2 r' '2 b' q
	[ "$output" = $'[light ring]\nchannels = top:1-6\norder = grb' ]
	answer '2 r' '2 g' '2 b' '1 r' '1 g' '1 b' q
	lights_are 'ring top:6-1 bgr'
	answer '' '1 B' '1g' ' 1 red' q
	lights_are 'ring top:2-4 bgr'
	answer '1 w' '1 r' '1 g' '1 b' '' power '2 w' '2 r' '2 g' '2 b' q
	lights_are 'ring top:1-4,7-10 wrgb; power top:6 mono'
	answer '1 r' '1 g' '1 b' '2 r' '2 g' '2 b' '3 b' '3 g' '3 r' q
	lights_are 'ring top:1-6,9-7 rgb'
	answer '1 c' '1 w' '2 cool' '2 warm' q
	lights_are 'ring top:1-4 cw'
	answer '3 r' '2 g' '1 g' q
	lights_are 'ring top:3-1 mono'
}

@test "it asks again after a slip, and says why" {
	write_device is31fl3196a:64
	while IFS='|' read -r slip message; do
		answer '1 r' "$slip" '1 g' '1 b' q
		lights_are 'ring top:1-3 rgb'
		questions_are '1 2 2 3 4'
		[[ $stderr == *"$message"* ]]
	done <<-'EOF'
		1|needs one colour
		1 rg|needs one colour
		0 g|numbered from 1
		99999999999999999999 g|numbered from 1
		g|number first
		g 1|number first
		1 r|the answer for channel 1
		Top|choose another name
		ring-2|choose another name
		on|choose another name
		none|if nothing lit, press Enter
		Off|if nothing lit, press Enter
		a+b|cannot be a name
	EOF
}

@test "the user can go back, and can move an answer that was given too early" {
	write_device is31fl3196a:64
	answer - '1 g' disk - - '1 r' '1 g' '1 b' disk q
	questions_are '1 1 2 3 2 1 2 3 4 5'
	lights_are 'ring top:1-3 rgb; disk top:4 mono'
	answer '1 b' '1 g' '1 b' '1 b' '1 r' q
	questions_are '1 2 3 3 1 4'
	lights_are 'ring top:1-3 rgb'
}

@test "a pixel that does not fit is asked about once more, and then stands apart" {
	write_device is31fl3196a:64
	answer '1 r' '1 g' '1 b' '2 r' '' '22 b' '2 r' '2 g' '2 b'
	questions_are '1 2 3 4 5 6 4 5 6'
	lights_are 'ring top:1-6 rgb'
	answer '1 r' '1 g' '' '2 r' '2 g' '2 b' '1 r' '1 g' ''
	lights_are 'ring top:4-6 rgb; ring-1 top:1-2 rg'
	[[ $stderr == *'Pixel 1 has r g, which does not fit'*'your pixel 2 is ring:1'* ]]
	answer '1 r' '1 g' '1 b' '2 w' '2 r' '3 b'
	lights_are 'ring top:1-3 rgb; ring-2r top:5 mono; ring-2w top:4 mono; ring-3 top:6 mono'
	echo "$output" >>ledd.ini
	ledctl check
}

@test "it prints JSON, serves a device without a name, and avoids a device's name" {
	write_device is31fl3196a:64
	OPTIONS=(--json)
	answer power q
	json_is '. == {lights: [{name: "power", channels: "top:1", order: "mono"}]}'
	OPTIONS=()
	sed -i s/top/ring/ ledd.ini
	answer '1 r' '1 g' '1 b' q
	lights_are 'ring2 ring:1-3 rgb'
	: >ledd.ini
	OPTIONS=(-d "$device")
	answer '' '1 r' '1 g' '1 b' q
	lights_are 'ring 2-4 rgb'
	cat device.ini - <<<"$output" >ledd.ini
	ledctl set ring red
	lit_pins_are 1 64 2
}

# second_channel_is_safe aw21036:34 LINE...: the lines are the device's settings.
second_channel_is_safe() {
	write_device "$1"
	printf '%s\n' "${@:2}" >>ledd.ini
	rm -f keys
	mkfifo keys
	in_background "$BUILD/ledctl" map <>keys 2>questions
	echo >keys
	eventually grep -q '^channel 2 ' questions
	pin_is 1 "$address" 2 average '> 3 && average <= 5.05'
	echo q >keys
	reap "$PID"
	[ "$status" = 0 ]
}

@test "a channel is visible and safe whatever the settings make of the others" {
	second_channel_is_safe "$(sibling aw210 9):20" 'current = 40mA' 'channel-current = 1:10%'
	second_channel_is_safe aw21036:34 'current = 20mA' 'white-balance = 20%/100%/100%'
	second_channel_is_safe sn3218:54 'outputs = 2-18'
	second_channel_is_safe "$(sibling aw210 12):21" 'force-duty = 7-12'
}

ends_with_the_light_restored() {
	ledctl set ring:2 blue
	answer power q
	lights_are 'power top:1 mono'
	lit_pins_are 1 34 6
	answer power
	[ "$status:$output" = 2: ]
	[[ $stderr == *'the input ended at channel 2 of 36'* ]]
	lit_pins_are 1 34 6
	mkfifo keys
	in_background "$BUILD/ledctl" map <>keys >printed
	eventually lit_pins_are 1 34 1
	kill -TERM "$PID"
	reap "$PID"
	[ "$status" = 1 ]
	[ ! -s printed ]
	lit_pins_are 1 34 6
	pin_is 1 34 6 average '> 14.9'
}

@test "q, the end of the input and a signal each restore the light" {
	write_ring aw21036:34
	ends_with_the_light_restored
}

@test "they do so under ledd" {
	write_ring aw21036:34
	start_ledd
	ends_with_the_light_restored
}

@test "detect's file has the limits, and its starter light works" {
	fake plug 1 aw21036 34 2000
	ledctl detect 1 --yes >ledd.ini
	run -0 --separate-stderr ledctl check
	[ "$(grep -A 3 '^\[device' ledd.ini)" = $'[device aw21036-34]\nchip = aw21036\nbus = 1\naddress = 0x34' ]
	grep -q ISET ledd.ini
	ledctl set aw21036-34-pixels:12 green
	lit_pins_are 1 34 35
	sed -i 's/^;rext = 1.6k$/rext = 2k/; s/^current = 10mA$/current = 12mA/' ledd.ini
	ledctl set all on
	pin_is 1 34 each on '> 11.8 && on <= 12'
}

@test "detect keeps the limits that a command has given, and offers rext only where it is a key" {
	fake plug 1 aw21036 34 2000
	plug_in aw9120:2c
	ledctl -d aw21036@1:0x34,rext=2k,current=4mA set 1 on
	ledctl detect 1 --yes >ledd.ini
	[ "$(grep '^rext\|^current' ledd.ini | xargs)" = 'current = 10mA current = 4mA rext = 2k' ]
}

@test "detect keeps the limits that were given to a part which looks like another" {
	like_sn3218=$(sibling is31 18) like_is31=$(sibling is31 9)
	small=$(sibling aw210 9) larger=$(sibling aw210 12)
	fake plug 1 aw21024 34 2000
	fake plug 1 "$like_sn3218" 54 2000
	fake plug 1 "$like_is31" 64
	ledctl -d aw21024@1:0x34,rext=2k,current=3mA set 1 on
	ledctl -d "$like_sn3218"@1,rext=2k set 1 on
	ledctl -d "$like_is31"@1:0x64,current=5mA set 1 on
	# Its ID shows that this board has been changed since.
	fake plug 1 "$small" 20
	ledctl -d "$small"@1:0x20,current=30mA set 1 on
	fake plug 1 "$larger" 20
	ledctl detect 1 --yes --all >ledd.ini
	[ "$(sed -n 's/^chip = //p' ledd.ini | xargs)" = "$larger aw21024 $like_sn3218 $like_is31" ]
	[ "$(sed -n 's/^rext = //p' ledd.ini | xargs)" = '2k 2k' ]
	ledctl set all on
	pin_is 1 20 each on '> 9 && on <= 10'
	pin_is 1 34 each on '> 2.8 && on <= 3'
	pin_is 1 64 each on '== 5'
}

@test "detect's output can be added to a file that has lights, and map's to that" {
	plug_in is31fl3196a:64 2
	write_ring aw21036:34
	sed -i s/ring/edge/ ledd.ini
	ledctl detect 2 --yes >>ledd.ini
	OPTIONS=(-d is31fl3196a-64)
	answer '1 b' '1 g' '1 r' q
	echo "$output" >>ledd.ini
	ledctl set ring red
	lit_pins_are 2 64 3
}

@test "the answers so far are printed when the chip goes away" {
	mkfifo answers
	exec {user}<>answers
	write_device aw21036:34
	start_ledd
	in_background "$BUILD/ledctl" map <answers >sections 2>log
	printf '%s\n' '1 r' '1 g' '1 b' >&"$user"
	eventually grep -q 'channel 4 of' log
	fake inject 1 34 unplug
	echo >&"$user"
	reap "$PID"
	[ "$status" = 1 ]
	grep -qx 'channels = top:1-3' sections
	grep -q 'no answer' log
	exec {user}>&-
}
