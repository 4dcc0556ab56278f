# shellcheck shell=bash
# For the scenarios on scenes; load it after helpers.

# An AW21036 `top` on bus 1 and an AW9120 `side` on bus 2, with a light `both` of a pixel on each
# and one that is split between them. The input is added to the file.
two_chips() {
	fake plug 1 aw21036 34
	fake plug 2 aw9120 2c
	{
		printf '[device top]\nchip = aw21036\nbus = 1\n'
		printf '[device side]\nchip = aw9120\nbus = 2\n'
		printf '[light both]\nchannels = top:1-4, side:1-5\n'
		cat
	} >ledd.ini
}

# reading BUS ADDRESS PIN: its average current in mA.
reading() {
	fake pins "$1" "$2" | awk -v pin="$3" '$1 == pin { print $2 }'
}

# total_is COLUMN TEST BUS:ADDRESS...: the sum over all pins of average or peak, read in this order.
total_is() {
	local column=$1 test=$2 chip

	shift 2
	for chip; do
		fake pins "${chip%:*}" "${chip#*:}"
	done | awk "{ average += \$2; peak += \$6 }
		END { print \"$column is \" $column; exit !(NR && $column $test) }"
}

# layers_are 'top next': ledd's layers.
layers_are() {
	local names

	names=$(ledctl --json status | jq -r '[.layers[].name] | join(" ")')
	[ "$names" = "$1" ] || { echo "the layers are '$names', not '$1'"; return 1; }
}

# never_dipped BUS ADDRESS PIN: since the records were cleared, it was lit and at its present level.
never_dipped() {
	pin_is "$1" "$2" "$3" trough '> 0 && trough > average - 0.001'
}

# zone_at HH:MM:SS: prints a value of TZ in which that is the time now.
zone_at() {
	date -u -d "@$(($(date +%s) - $(date -u -d "1970-01-01 $1" +%s)))" +HERE%T
}
