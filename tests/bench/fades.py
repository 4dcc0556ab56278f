"""What a fade of whole chips costs on the wire, and how many chips a slow bus can fade at once."""

import json
import time

from rig import BUILD, RELEASE, Board

TICKS = 120
BUS_HZ = 100_000
FADES = ["off all", "on all", "brightness ring 10%", "brightness ring 100%", "brightness 10%",
         "brightness 100%"]


def start(board, count, build=BUILD):
    """One light on one bus. The AW21036 has four addresses, so any more chips are AW21024s."""
    ini, channels = "", []
    for index in range(count):
        chip, pins = ("aw21036", 36) if index < 4 else ("aw21024", 24)
        address = 0x34 + index
        board.fake("plug", 1, chip, f"{address:x}", 4000)
        ini += f"[device d{index}]\nchip={chip}\nbus=1\naddress={address:x}\nrext=4k\n"
        channels.append(f"d{index}:1-{pins}")
    board.start_ledd(f"{ini}[light ring]\nchannels={','.join(channels)}\n", build=build)
    board.ask("set ring orange")


def fade(board, request):
    board.fake("clear", 1)
    board.ask(f"{request} fade=2s")
    time.sleep(2.3)


def bits_a_tick(build):
    costs = []
    with Board() as board:
        start(board, 1, build)
        for request in FADES:
            fade(board, request)
            costs.append(sum(bits for _, bits in board.transfers(1)) // TICKS)
    return min(costs), max(costs)


def frames_on_slow_bus(count):
    """The pictures of a fade that ledd gets onto the bus, in the worst of the fades."""
    dropped = []
    with Board() as board:
        start(board, count)
        board.fake("speed", 1, BUS_HZ)
        for request in FADES:
            before = json.loads(board.ask("status"))["dropped_frames"]
            fade(board, request)
            dropped.append(json.loads(board.ask("status"))["dropped_frames"] - before)
    return TICKS - max(dropped), TICKS - min(dropped)


def measure(report):
    least, most = bits_a_tick(BUILD)
    peer = "release {} to {}".format(*bits_a_tick(RELEASE)) if RELEASE else ""
    report("a fade of 36 channels, bit-times a tick", f"{least} to {most}", peer, "<= 120",
           most <= 120)
    chips = BUS_HZ // 60 // most
    report("  chips that 100 kHz fades at 60 fps, by that", str(chips), "", ">= 12", chips >= 12)
    least, most = frames_on_slow_bus(12)
    report(f"  of {TICKS} frames, sent to 12 chips at 100 kHz", f"{least} to {most}", "", ">= 60",
           least >= 60)
