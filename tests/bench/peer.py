"""What a Raspberry Pi's user would write with smbus2, for AW21036s that are set up already."""

import sys

from smbus2 import SMBus

FIRST_LEVEL = 0x01
UPDATE = 0x49


def send(bus, address, levels):
    bus.write_i2c_block_data(address, FIRST_LEVEL, levels[:32])
    bus.write_i2c_block_data(address, FIRST_LEVEL + 32, levels[32:])
    bus.write_byte_data(address, UPDATE, 0)


def animate(chips):
    """The frames of ledd's `rainbow`, at 60 frames a second, until it is killed."""
    import colorsys
    import math
    import time

    buses = [SMBus(1 + index) for index in range((chips + 3) // 4)]
    gamma = [max(level > 0, round((level / 255) ** 2.2 * 255)) for level in range(256)]
    start = time.monotonic()
    print("ready", flush=True)
    for tick in range(1, sys.maxsize):
        turn = math.fmod(tick / 60 / 4, 1)
        for chip in range(chips):
            levels = []
            for pixel in range(12 * chip, 12 * chip + 12):
                color = colorsys.hsv_to_rgb((turn - pixel / (12 * chips)) % 1, 1, 1)
                levels += [gamma[round(part * 255)] for part in color]
            send(buses[chip // 4], 0x34 + chip % 4, levels)
        time.sleep(max(0, start + tick / 60 - time.monotonic()))


if sys.argv[1] == "set":
    send(SMBus(1), 0x34, [int(sys.argv[2])] * 36)
else:
    animate(int(sys.argv[2]))
