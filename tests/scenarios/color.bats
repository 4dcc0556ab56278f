#!/usr/bin/env bats
# Colour as light on the pins: the white LED, balance, two-colour LEDs, and warm and cool white.
# shellcheck disable=SC2154 # plug_in sets chip and address

load helpers

# write_lights CHIP:ADDRESS [LINE...]: the lines follow the keys of the device `top`.
write_lights() {
	[ "$1" = "$chip:$address" ] || plug_in_for 10 "$1"
	shift
	printf '%s\n' '[device top]' "chip = $chip" 'bus = 1' "address = $address" \
		"${limit_keys:-current = 10mA}" "$@" >ledd.ini
	export LEDCTL_CONFIG=$WORK/ledd.ini
}

# Checks an awk condition, in which p[N] is the current of pin N as a share of 10 mA.
pins_hold() {
	fake pins 1 "$address" | awk "
		function near(a, b) { return a - b < 0.02 && b - a < 0.02 }
		{ p[\$1] = \$${2:-2} / 10; if (\$1 <= 10) all = all \" \" p[\$1] }
		END { if (!($1)) { print \"pins:\" all; exit 1 } }"
}

value_of() {
	ledctl get "$1" | cut -d ' ' -f 2
}

RGBW_AND_RGB=('[light four]' 'channels = top:1-4' 'order = rgbw' '[light three]' 'channels = top:5-7')
SAME='p[4] > 0 && near(p[1] + p[4], p[5]) && near(p[2] + p[4], p[6]) && near(p[3] + p[4], p[7])'

@test "an rgbw pixel gives the light of an rgb pixel, whatever the gamma" {
	for each in 'aw21036:34 2.2' 'aw21024:30 1' 'aw21018:20 2.8' 'aw9120:2c 1.8'; do
		write_lights "${each% *}" "gamma = ${each#* }" "${RGBW_AND_RGB[@]}"
		for color in pink 2700K; do
			ledctl set four+three "$color"
			pins_hold "$SAME"
			[ "$(value_of four)" = "$(value_of three)" ]
			ledctl set four+three "$color" brightness=70%
			pins_hold "$SAME"
		done
	done
}

@test "levels that are spelt out reach an rgbw pixel's LEDs, and read back" {
	write_lights aw21036:34 "${RGBW_AND_RGB[@]}"
	ledctl set four ff0002ff
	pins_hold 'near(p[1], 1) && p[2] == 0 && p[3] > 0 && near(p[4], 1)'
	[ "$(value_of four)" = ff0002ff ]
}

@test "balance keeps a share of each colour's light, on every chip, and is not read back" {
	for each in "${CHIPS[@]}"; do
		write_lights "$each" '[light a]' 'channels = top:1-3' 'order = bgr' \
			'balance = 100% / 70% / 40%'
		ledctl set a white
		pins_hold 'p[3] > 0.6 && near(p[2] / p[3], 0.7) && near(p[1] / p[3], 0.4)'
		[ "$(value_of a)" = ffffff ]
		run -0 ledctl watch duration=0
		output_has 'a ffffff'
	done
}

@test "balance holds for a chip's pattern, and for frames under ledd" {
	write_lights aw9120:2c '[light a]' 'channels = top:1-3' 'balance = 100%/70%/40%'
	start_recording 1
	ledctl play spin target=a
	eventually pins_hold 'p[1] > 0.6 && near(p[2] / p[1], 0.7) && near(p[3] / p[1], 0.4)' 6
	[ "$(value_of a)" = ffffff ]
	start_ledd
	ask 'stream timeout=60s' 'frame a ff00ff'
	eventually pins_hold 'p[1] > 0.6 && p[2] == 0 && near(p[3] / p[1], 0.4)'
	status_is '.lights[0].color == null'
}

@test "a two-colour LED shows the colours that it has" {
	write_lights aw21036:34 '[light a]' 'channels = top:1-4' 'order = br' 'balance = 50%/0%/100%'
	ledctl set a:1 yellow a:2 blue
	pins_hold 'p[1] == 0 && near(p[2], 0.5) && near(p[3], 1) && p[4] == 0'
	[ "$(value_of a:1)" = ff0000 ]
	echo 00ff0000 | ledctl stream a
	lit_pins_are 1 34 1
}

@test "a temperature is mixed in mireds at constant light, and get gives the same light again" {
	write_lights aw21036:34 '[light a]' 'channels = top:1-2' 'order = cw' 'white = 2500K 5000K'
	for each in '2500K 0 1 2500K' '2000K 0 1 2500K' '5000K 1 0 5000K' '4000K 0.75 0.25 4000K' \
		'on 0.5 0.5 255' 'white 0.5 0.5 255' '128 0.11 0.11 128' 'red 0 1 2500K' \
		'pink 0.4 0.6 ca00a800' 'ff00ff00 1 1 ff00ff00'; do
		read -r value cool warm printed <<<"$each"
		for word in "$value" "$printed"; do
			ledctl set a "$word"
			pins_hold "near(p[1], $cool) && near(p[2], $warm) && !p[1] == !$cool && !p[2] == !$warm"
			run -0 ledctl get a
			output_has "$printed"
		done
	done
}

@test "ledd tells a light's whites and its temperature, and shows how it looks" {
	write_lights aw21036:34 '[light a]' 'channels = top:1-2' 'order = wc' \
		'[light b]' 'channels = top:3-5'
	start_ledd
	json_is '[.lights[] | .order, .white] == ["wc", [2700, 6500], "rgb", null]' "$(ask list)"
	ledctl set a 4000K b 3000K
	status_is '[.lights[].kelvin] == [4000, 3000]'
	ledctl set a on b 4000K
	status_is '[.lights[].kelvin] == [null, 4000]'
	ledctl set a 4000K
	looks=$(value_of b)
	run -0 ledctl watch duration=500ms
	output_has "a $looks"
	run -0 ledctl render solid target=a color=4000K -o -
	output_has "fill=\"#$looks\""
}

@test "check names a bad balance or white, and warns of white-balance on rgbw pixels" {
	for each in 'rgb|balance = 100%/70%|red, green and blue' 'mono|balance = 50%|single LEDs' \
		'rgb|balance = 1%/2%/300%|a percentage each' 'rgb|white = 2700K 6500K|order = wc' \
		'wc|white = 6500K 2700K|the lower first' 'wc|white = red blue|two temperatures' \
		'rgbw|white = 2700K 6500K|one temperature' 'rw||two of r, g and b'; do
		IFS='|' read -r order line message <<<"$each"
		write_lights aw21036:34 '[light a]' 'channels = top:1-6' "order = $order" "$line"
		run -2 ledctl check ledd.ini
		output_has "$message"
	done
	write_lights aw21036:34 'white-balance = 100%/70%/40%' "${RGBW_AND_RGB[@]}"
	run -0 ledctl check ledd.ini
	output_has 'ledd.ini:7: warning: white-balance'
	output_has 'use balance'
	write_lights aw21036:34 "${RGBW_AND_RGB[@]}"
	run -0 ledctl check ledd.ini
	[[ $output != *white-balance* ]]
}
