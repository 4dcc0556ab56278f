#!/usr/bin/env bats
# conf/examples/piglow.ini, as it is shipped.

load helpers
load chip_helpers
load monitor

setup() {
	common_setup
	cp "$ROOT/conf/examples/piglow.ini" ledd.ini
}

# Counts as many more idle ticks as busy ones.
keep_cpu_half_busy() {
	TICKS=$((${TICKS:-0} + 100))
	put proc/stat "cpu  $TICKS 0 0 $TICKS 0 0 0 0 0 0"
}

# Leg 1 is half lit, leg 2 a third, and leg 3 a sixth, each from the centre.
shows_the_readings() {
	keep_cpu_half_busy
	lit_pins_are 1 54 '5 6 10 11 12 13'
}

@test "the legs and rings are the board's, and all of them together keep to the budget" {
	local legs=('7 8 9 6 5 10' '18 17 16 14 12 11' '1 2 3 4 15 13')
	local colors=(red orange yellow green blue white)

	fake plug 1 sn3218 54
	for ring in {0..5}; do
		pins=()
		for leg in {0..2}; do
			pins+=("$(cut -d ' ' -f $((ring + 1)) <<<"${legs[leg]}")")
			ledctl set piglow off "leg$((leg + 1)):$((ring + 1))" on
			lit_pins_are 1 54 "${pins[leg]}"
		done
		ledctl set piglow off "${colors[ring]}-ring" on
		lit_pins_are 1 54 "$(printf '%s\n' "${pins[@]}" | sort -n | xargs)"
	done

	# With the least resistor that the chip allows.
	fake plug 1 sn3218 54 2000
	start_ledd
	ledctl brightness 100
	ledctl set all on
	total_is 54 '<= 50 && total > 45'
}

@test "the legs show the machine's readings, and rings blink for heat and under-voltage" {
	fake plug 1 sn3218 54
	keep_cpu_half_busy
	put proc/meminfo $'MemTotal: 3000 kB\nMemAvailable: 2010 kB'
	put sys/class/thermal/thermal_zone0/temp 39000
	put sys/class/hwmon/hwmon0/name rpi_volt
	put sys/class/hwmon/hwmon0/in0_lcrit_alarm 0
	# The root file system is the real one, and may be full.
	sed -i 's/above 95/above 100/' ledd.ini
	start_ledd
	start_monitor
	eventually shows_the_readings
	put sys/class/hwmon/hwmon0/in0_lcrit_alarm 1
	put sys/class/thermal/thermal_zone0/temp 85000
	eventually pin_is 1 54 17 average '> 0'
	pin_cycles 54 8
	pin_cycles 54 7
}
