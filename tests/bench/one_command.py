"""One `ledctl set` without ledd: its bit-times, its wall time on a slow bus, and its CPU."""

import json
import statistics
import subprocess
import time
from contextlib import ExitStack

from rig import BUILD, HERE, PYTHON, RELEASE, Board

TURNS = 60


def ledctl_set(channels, device="aw21036@1:0x34", build=BUILD):
    return lambda level: [build / "ledctl", "-d", device, "set", channels, level]


def ledctl_start(_level):
    return [BUILD / "ledctl", "--version"]


def script(level):
    return ["sh", HERE / "peer.sh", level]


def python(level):
    return [PYTHON, HERE / "peer.py", "set", level]


def i2cset(level):
    return ["i2cset", "-y", 1, "0x34", 1, level]


def i2cset_and_latch(level):
    return ["sh", "-c", f"i2cset -y 1 0x34 5 {level} && i2cset -y 1 0x34 0x49 0"]


def bits_of(command, chip="aw21036", address="0x34"):
    """Of the third run, since the first sets the chip up and the second checks that."""
    with Board() as board:
        board.fake("plug", 1, chip, address[2:])
        for level in (100, 150, 200):
            board.fake("clear", 1)
            board.cpu_of(*command(level))
        return sum(bits for _, bits in board.transfers(1))


def measure_bits(report):
    listing = subprocess.check_output([BUILD / "ledctl", "chips", "--json"])
    for chip in json.loads(listing)["chips"]:
        name, address = chip["name"], chip["addresses"][0]
        bits = bits_of(ledctl_set(5, f"{name}@1:{address}"), name, address)
        report(f"ledctl set of one channel, {name}", f"{bits} bits", "", "<= 450", bits <= 450)
    bits, peer = bits_of(ledctl_set("1-36")), bits_of(script)
    report("ledctl set of 36 channels", f"{bits} bits", f"script {peer}", "< script", bits < peer)


def medians(commands, measure, hertz=0):
    """Each has a chip of its own. They take turns, so that a slow moment hits all alike."""
    times = {name: [] for name in commands}
    with ExitStack() as stack:
        boards = {name: stack.enter_context(Board()) for name in commands}
        for board in boards.values():
            board.plug_rings(1)
            board.fake("speed", 1, hertz)
        for turn in range(TURNS):
            for name, (command, runs) in commands.items():
                times[name] += [measure(boards[name], *command(100 + turn + 9 * run))
                                for run in range(runs)]
    return {name: statistics.median(seen) for name, seen in times.items()}


def wall_time_of(board, *command):
    start = time.monotonic()
    board.cpu_of(*command)
    return time.monotonic() - start


def measure_wall_time(compare):
    median = medians({"all": (ledctl_set("1-36"), 1), "script": (script, 1), "Python": (python, 1),
                      "one": (ledctl_set(5), 1), "i2cset": (i2cset_and_latch, 1)},
                     wall_time_of, 100000)
    for peer in ("script", "Python"):
        compare("ledctl set of 36, wall time at 100 kHz", median["all"], median[peer], peer,
                1, "ms", 1e3)
    print(f"    one channel: {median['one'] * 1e3:.2f} ms; "
          f"two i2cset calls: {median['i2cset'] * 1e3:.2f} ms")


def measure_cpu(compare):
    commands = {"ledctl": (ledctl_set("1-36"), 10), "i2cset": (i2cset, 10), "script": (script, 1),
                "Python": (python, 1), "start": (ledctl_start, 10)}
    targets = [("i2cset", 1.5), ("script", 1 / 15), ("Python", 1 / 8)]
    if RELEASE:
        commands["release"] = (ledctl_set("1-36", build=RELEASE), 10)
        targets.append(("release", 1))
    median = medians(commands, Board.cpu_of)
    for peer, most in targets:
        compare("ledctl set of 36 channels, CPU", median["ledctl"], median[peer], peer, most,
                "ms", 1e3)
    print(f"    of which to start and end ledctl: {median['start'] * 1e3:.2f} ms")
