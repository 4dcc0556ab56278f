# shellcheck shell=bash
# Gives the fake's buses the behaviour and the sysfs entries of real adapters.

# adapter_is ordinary|pi5|cp2112|mcp2221: for bus 1.
adapter_is() {
	local -A names=([ordinary]='bcm2835 (i2c@7e804000)' [pi5]='Synopsys DesignWare I2C adapter'
		[cp2112]='CP2112 SMBus Bridge on hidraw0' [mcp2221]='MCP2221 usb-i2c bridge')

	KIND=$1
	fake kind 1 "$1"
	mkdir -p fake/sys fake/devices/i2c-1
	ln -sfn ../devices/i2c-1 fake/sys/i2c-1
	echo "${names[$1]}" >fake/devices/i2c-1/name
}

# add_mux BUS...: a multiplexer on bus 1, whose channels are these buses.
add_mux() {
	local bus channel=0 parent=fake/devices/i2c-1

	[ -n "${KIND:-}" ] || adapter_is ordinary
	mkdir "$parent/1-0070"
	for bus; do
		fake kind "$bus" "$KIND"
		fake channel-of "$bus" 1
		mkdir "$parent/i2c-$bus"
		echo "i2c-1-mux (chan_id $channel)" >"$parent/i2c-$bus/name"
		ln -s ../1-0070 "$parent/i2c-$bus/mux_device"
		ln -s "../i2c-$bus" "$parent/1-0070/channel-$((channel++))"
		ln -s "../devices/i2c-1/i2c-$bus" "fake/sys/i2c-$bus"
	done
}
