# shellcheck shell=bash
# For the scenarios of the chips' own functions. They keep their chips on bus 1.

# Whether the pin is seen both lit and dark from now on.
pin_cycles() {
	start_recording 1
	eventually pin_is 1 "$1" "$2" peak '> 1'
	eventually pin_is 1 "$1" "$2" trough '== 0'
}

register_is() {
	local value

	value=$(fake peek 1 "$1" "$2")
	[ "$value" = "$3" ] || { echo "register $2 is $value, not $3"; return 1; }
}

nothing_was_written() {
	local writes

	writes=$(data_writes 1)
	[ -z "$writes" ] || { echo "written: $writes"; return 1; }
}

# total_is ADDRESS '<= 50': the average current of all its pins, in mA.
total_is() {
	fake pins 1 "$1" | awk "{ total += \$2 } END { print total, \"mA\"; exit !(total $2) }"
}
