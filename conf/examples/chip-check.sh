#!/bin/bash
# Settles the guesses of docs/chips.md on a real chip: chip-check.sh DEVICE
# It lights a few pins at 5 mA, reads what it can, asks about the rest, and resets the chip.
# shellcheck disable=SC2317 # the probes are called by name
set -u

[ $# = 1 ] || { echo "Usage: $0 DEVICE, as for ledctl -d" >&2; exit 2; }
listing=$(ledctl -d "$1" config chip bus address force enable-gpio) || exit
listing+=$'\n'$(ledctl -d "$1" config rext 2>/dev/null)

setting() {
	sed -n "s/^$1 = //p" <<<"$listing"
}

chip=$(setting chip) bus=$(setting bus) address=$(setting address) gpio=$(setting enable-gpio)
rext=$(setting rext)
# The related parts have the registers of the chip that they are like.
like=$chip current=5mA lit=on
case $chip in
aw21036 | aw21024) ;;
aw210*) like=aw21018 ;;
# Their resistor sets up to 38 mA, so a low level keeps the average within 5 mA.
*3218) current=default lit=32 ;;
esac
device=$chip@$bus:$address,force=$(setting force),current=$current,gamma=1,enable-gpio=$gpio${rext:+,rext=$rext}

# The probes' settings are not to be remembered, nor the configuration's to get in their way.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CHIPCTL_RUNTIME_DIR=$scratch LEDCTL_CONFIG=$scratch/empty.ini
: >"$LEDCTL_CONFIG"

# A probe's status is one of these. It ends early when a command fails.
readonly HOLDS=0 DIFFERS=1 SKIPPED=2 FAILED=3

led() {
	ledctl -d "$device" "$@" || exit "$FAILED"
}

flags() {
	ledctl -d "$device" status
}

ask() {
	local answer

	read -rp "  $1 [y, n, or Enter to skip] " answer
	case $answer in
	[yY]*) return "$HOLDS" ;;
	[nN]*) return "$DIFFERS" ;;
	*) return "$SKIPPED" ;;
	esac
}

# For what needs tools or a change to the board.
needs() {
	ask "$1" || exit "$SKIPPED"
}

program() {
	local keys=$1
	shift
	# shellcheck disable=SC2086 # a list of words
	printf '%s\n' "$@" | led asp run - $keys || exit "$FAILED"
}

G1() {
	[ "$gpio" != none ] || return "$SKIPPED"
	led set 1 "$lit"
	ask 'Is LED 1 lit?'
}

G2() {
	[ "$gpio" != none ] || return "$SKIPPED"
	flags >/dev/null
	led sleep deep
	led wake
	[[ $(flags) != *power-on* ]]
}

G3() {
	if [ "$chip" = aw9120 ]; then
		program '' 'SETPWMI 0, 9' 'END 0, 0'
		led reg write GCR 0
		led reg write GCR 1
		[ "$(led asp read | sed -n 1p)" = 0000 ]
		return
	fi
	led config pwm-frequency=32kHz
	led set 1 off
	led reg write GCR.CHIPEN 0
	led reg write "$([ "$like" = aw21018 ] && echo BR00L || echo BR0)" 255
	led reg write UPDATE 0
	led reg write GCR.CHIPEN 1
	ask 'Is LED 1 lit?'
}

G4() {
	led set 1-2 on
	led reg write "$([ "$like" = aw21018 ] && echo SL00 || echo COL0)" 0
	ask 'Is LED 1 dark, and LED 2 lit?'
}

G5() {
	led set 1 on
	led reg write GCR2.RGBMD 1
	ask 'Are LEDs 1, 2 and 3 all lit?'
}

G6() {
	needs "Can you measure LED 1's average current?"
	led breathe 1 on rise=4.2s on=1s fall=4.2s off=1s
	ask 'Is it half its peak 2 s into each rise?'
}

G7() {
	led breathe 1 on period=2s
	led reg write PATGO 0
	ask 'Does LED 1 go on breathing?'
}

G8() {
	led blink 1 on on=130ms off=8.3s repeat=1 engine=chip
	sleep 1
	[[ $(flags) == *pattern-ended* ]]
}

G9() {
	led breathe 1-2 on period=2s
	led reg write GCR.PWMRES 2
	ask 'Have LEDs 1 and 2 turned much dimmer, and do they still breathe?'
}

G10() {
	led config group=1-3 manual-pattern=min manual-ramp=on manual-rise=4.2s
	led set 1 on
	led config manual-pattern=max
	ask 'Does LED 1 take about 4 s to reach full light?'
}

G11() {
	led config group=1-3
	led set 1 on
	led reg write GCR.APSE 1
	ask 'Has LED 1 gone out?'
}

G12() {
	local first

	needs 'Is one LED lifted, and another bridged?'
	first=$(ledctl -d "$device" diagnose)
	for _ in 2 3 4 5 6 7 8 9 10; do
		[ "$(ledctl -d "$device" diagnose)" = "$first" ] || return "$DIFFERS"
	done
	echo "$first" >&2
	ask 'Are those the two, apart from pins without an LED?'
}

G13() {
	led config thermal-threshold=90C
	led sleep
	needs 'Have you warmed the chip to between 90 and 120 C?'
	[[ $(flags) == *thermal-roll-off* ]]
}

G14() {
	needs 'Is this an AW21018, or a smaller part like it, with a resistor of 2k to 2.7k?'
	led config over-current=55mA
	led set 1 on
	[[ $(flags) == *rext-short* ]] && ask 'Is LED 1 lit?'
}

G15() {
	program '' 'SETPWMI 0, 255' 'END 0, 0'
	led asp stop
	ask 'Is LED 1 lit?'
}

G16() {
	needs 'Can you measure the duty cycles of LEDs 1 to 3?'
	led config curve=log
	led set 1 64 2 128 3 192
	echo "  The model's pins:" >&2
	ledctl -d aw9120@sim,curve=log,gamma=1 set 1 64 2 128 3 192
	ledctl -d aw9120@sim sim pins | sed -n 1,3p >&2
	ask 'Are the duty cycles within a tenth of those?'
}

G17() {
	program '' 'SETSTEPTMRI 0, 0, 3' 'again: RAMPI 1, 0, 255' 'RAMPI 0, 1, 9' 'WAITI 1, 31' \
		'RAMPI 0, 0, 255' 'WAITI 1, 32' 'JP again'
	ask 'Does LED 1 swell and fade smoothly, ten times in 10 s?'
}

G18() {
	led wake
	led reg write GRPR.GS 1
	[ $(($(led reg read GRPR))) = 0 ]
}

G19() {
	program '' 'LD RA, 5' 'LD RB, 7' 'SUBR RC, RA, RB' 'JPNS done' 'LD RD, 1' 'done: END 0, 0'
	[[ $(led asp state) == *'RC=0xfe RD=0x01'* ]]
}

G20() {
	program 'start=1 hold=yes' NOP NOP 'END 0, 0'
	[[ $(led asp state) == 'held at 1,'* ]]
}

G21() {
	program '' 'again: SETPWMI 0, 9' 'WAITI 1, 9' 'JP again'
	[ "$(led asp read | sed -n 1,3p | xargs)" = 'a009 3c09 0000' ] &&
		[[ $(led asp state) == running* ]] && led asp clear &&
		[ "$(led asp read | sort -u)" = 0000 ]
}

G22() {
	led config interrupt=on after-interrupt=hold
	program '' 'END 1, 0'
	[[ $(flags) == *pattern-ended* && $(flags) != *pattern-ended* ]]
}

G23() {
	led blink 1 on on=2080ms off=520ms repeat=1 engine=chip
	ask 'Does LED 1 light once, for 2 s, and then stay dark?'
}

G24() {
	needs 'Is music playing into the audio input?'
	led config audio=on
	led set 1 1 2 255
	ask 'Are LEDs 1 and 2 equally bright?'
}

G25() {
	led config cascade=slave
	led blink 1 on period=1040ms
	ask 'Does LED 1 blink? With no master connected, it may well not.'
}

# No ledctl command sends two registers in one message to these chips.
G26() {
	[[ $bus =~ ^[0-9]+$ ]] && command -v i2ctransfer >/dev/null || return "$SKIPPED"
	led set 1 off
	if [ "$chip" = aw9120 ]; then
		i2ctransfer -y "$bus" "w5@$address" 0x5f 0 1 0 2 || return "$FAILED"
		[ $(($(led reg read PCR))) != 2 ]
		return
	fi
	i2ctransfer -y "$bus" "w3@$address" 0x07 255 255 || return "$FAILED"
	led reg write UPDATE 0
	ask 'Is LED 1 lit, and LED 2 dark?'
}

# ledctl writes the settings back after it has read them, so it would hide the loss.
G27() {
	local uvcr=0x79

	[[ $bus =~ ^[0-9]+$ ]] && command -v i2ctransfer >/dev/null || return "$SKIPPED"
	[ "$like" != aw21018 ] || uvcr=0x60
	led config under-voltage=detect
	i2ctransfer -y "$bus" "w1@$address" "$uvcr" r1 >/dev/null || return "$FAILED"
	[ $(($(led reg read UVCR.UVPD))) = 1 ]
}

G28() {
	led config slew-rise=6ns power-save=on
	led set 1 off
	sleep 0.1
	[ $(($(led reg read GCR.CHIPEN))) = 1 ] || return "$DIFFERS"
	[ $(($(led reg read "$([ "$like" = aw21018 ] && echo GCR3 || echo GCR4).SRR"))) = 1 ] ||
		return "$DIFFERS"
	led breathe 1 on period=2s
	[ $(($(led reg read PATGO.RUN))) = 1 ]
}

G29() {
	led config pwm-frequency=2kHz
	led blink 1 on on=510ms off=510ms engine=chip
	ask 'Does LED 1 blink about ten times in 10 s?'
}

G30() {
	needs 'Is LED 1 lifted, or has pin 1 no LED?'
	device=${device/current=5mA/current=1mA}
	led config pwm-frequency=500Hz force-duty=all
	led set 1 on
	sleep 0.1
	led reg write OSDCR.OSDE 3
	sleep 0.1
	[ $(($(led reg read OSST0) & 1)) = 0 ]
}

G31() {
	led set 1 on
	led reg write LER1 0
	led reg write CMDR 0xa000
	led reg write LER1 1
	ask 'Is LED 1 lit?'
}

G32() {
	led set 1 128
	needs 'Are you watching LED 1?'
	led reg write LCR.LOGLIN 0
	ask 'Is it as bright as before?'
}

G33() {
	led config outputs=2-20
	led set 1 on
	led config outputs=all
	ask 'Is LED 1 lit?'
}

G34() {
	program '' 'END 0, 0'
	[ $(($(led reg read RMD))) = 0 ]
}

G35() {
	led breathe 1 on period=4160ms
	needs 'Does LED 1 breathe ten times in 38 to 46 s?'
	led reg write RAMP 0x11
	ask 'Does it finish that breath, and then stay dark?'
}

G36() {
	needs "Can you measure LED 1's current?"
	led set 1 on
	ask 'Is it between 4.4 and 5.5 mA?'
}

G37() {
	local last=$((10#${chip#aw210}))

	led config "force-duty=7-$last"
	led set 1 on "$last" 1
	ask "Are LEDs 1 and $last equally bright?" || return
	led config force-duty=none
	led breathe "$last" on period=2s
	ask "Does LED $last breathe?"
}

# At any other address, the device would have been refused for want of force=yes.
G38() {
	[ $(($(led reg read RESET) & 0x0f)) = 2 ]
}

G39() {
	G36 || return
	led blink 1 on period=1040ms
	ask 'Does LED 1 blink about ten times in 10 s?'
}

G40() {
	led blink 9 on on=2080ms off=520ms repeat=1 engine=chip
	ask 'Does LED 9 light once, for 2 s, and then stay dark?'
}

G41() {
	led reg write CONFIG2 0x30
	led reg write SHUTDOWN 1
	led reg write PWM1 255
	led reg write PWM7 255
	led reg write UPDATE 0
	ask 'Is LED 1 lit, and LED 7 dark?'
}

G42() {
	needs "Can you measure LED 1's average current?"
	led set 1 "$lit"
	ask "Is it within a tenth of an eighth of $(led config current | cut -d ' ' -f 3)?"
}

G43() {
	led set 1 off
	led sleep
	led reg write PWM1 "$lit"
	led reg write UPDATE 0
	led reg write SHUTDOWN 1
	ask 'Is LED 1 lit?'
}

G44() {
	[ "$gpio" = none ] || return "$SKIPPED"
	needs 'Are you holding SDB low?'

	local verdict=$HOLDS

	ledctl -d "$device" reg write UPDATE 0 || verdict=$DIFFERS
	needs 'Have you let SDB go high again?'
	return "$verdict"
}

G45() {
	[[ $bus =~ ^[0-9]+$ ]] && command -v i2ctransfer >/dev/null || return "$SKIPPED"
	led set 1 "$lit"
	i2ctransfer -y "$bus" "w3@$address" 0x16 0 0 || return "$FAILED"
	ask 'Has LED 1 gone out?'
}

G46() {
	# One step of current for 1/255 of the time, and then 8 and 64 times as much.
	ledctl -d "$device,gamma=2.2" set 1 0.65% 2 1.67% 3 4.3% || return "$FAILED"
	ask 'In the dark, do LEDs 1, 2 and 3 all glow steadily, each brighter than the one before?'
}

G47() {
	ledctl -d "$device,force=no" set 1 "$lit" || return "$DIFFERS"
	ask 'Is LED 1 lit?'
}

twelve_bits='1 2 3 4 5 6 7 8 9 10 11 12 13 14 27 28 29 30 46'
breathing='1 6 23 24 25 26 35'
case $chip in
aw21036 | aw21024) probes='1 2 3 4 5 6 7 10 11 12 13 14 27 28 29 30 46' ;;
aw21018) probes=$twelve_bits ;;
aw210*) probes="$twelve_bits 36 37 38" ;;
aw9120) probes='1 3 15 16 17 18 19 20 21 22 26 31 32 33 34' ;;
is31fl3196a) probes=$breathing ;;
is31fl3196) probes="$breathing 39" ;;
is31fl319*) probes="$breathing 39 40 41" ;;
*3218) probes='1 42 43 44 45 47' ;;
*) echo "There are no probes for the $chip." >&2 && exit 2 ;;
esac

verdicts=(holds DIFFERS skipped 'could not be tried')
status=0
echo "$(ledctl --version), $chip, $(uname -r)"
for probe in $probes; do
	rm -f "$scratch"/*.state
	led reset
	("G$probe")
	verdict=$?
	echo "G$probe ${verdicts[verdict]}"
	[ $verdict = "$HOLDS" ] || [ $verdict = "$SKIPPED" ] || status=1
done
led reset
exit $status
