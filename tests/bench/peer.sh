#!/bin/sh
# What a Raspberry Pi's user would write with i2cset: all 36 levels of an AW21036, then its latch.
register=1
while [ $register -le 36 ]; do
	i2cset -y 1 0x34 $register "$1"
	register=$((register + 1))
done
i2cset -y 1 0x34 0x49 0
