"""ledd-input with a knob that dims a ring, on a bus as slow as a real one."""

import os
import random
import statistics
import struct
import subprocess
import time

import rig
import sacn
from rig import BUILD, Board

TICK = 1 / 60
EVENTS = 100
BURST = 501
EV_REL = 2
SECTIONS = ("gamma=1\ndimming=pwm\n[knob k]\ninput=/dev/input/event0\n"
            "up=set 1-36 255\ndown=set 1-36 100\n")


def turn(knob, steps):
    """Returns the time of the event."""
    now = time.monotonic()
    stamp = int(now), int(now % 1 * 1e6)
    os.write(knob, struct.pack("llHHi" * 2, *stamp, EV_REL, 0, steps, *stamp, 0, 0, 0))
    return now


def start(board):
    """Returns ledd-input, and the descriptor that its knob's events are written to."""
    folder = board.folder / "dev/input"
    folder.mkdir(parents=True)
    os.mkfifo(folder / "event0")
    knob = os.open(folder / "event0", os.O_RDWR)
    board.start([BUILD / "tests/fake-input", "create", "REL_X"], stdout=knob).wait()
    ini = board.plug_rings(1)[1]
    board.fake("speed", 1, sacn.BUS_HZ)
    board.start_ledd(ini + SECTIONS)
    command = [BUILD / "ledd-input", "-c", board.config, "-s", board.socket, "--root", board.folder]
    service = board.start(command, stderr=subprocess.PIPE)
    service.stderr.readline()
    return service, knob


def measure(report):
    with Board() as board:
        service, knob = start(board)
        epoch = sacn.log_epoch(board, 1)
        events = []
        for count in range(EVENTS):
            time.sleep(TICK * (2 + random.random()))
            events.append(turn(knob, 1 if count % 2 else -1))
        time.sleep(0.1)
        write = sacn.write_time(board.transfers(1))
        for count in range(BURST):
            time.sleep(0.001)
            last = turn(knob, 1 if count % 2 else -1)
        time.sleep(2)
        before = rig.wake_ups(service)
        time.sleep(5)
        woken, memory = rig.wake_ups(service) - before, rig.private_kib(service)
        latches = [when for when, _ in sacn.latches(board, 1, 0x34, epoch)]
        os.close(knob)
    times = [1e3 * (next(when for when in latches if when > at) - at) for at in events]
    lag, most = 1e3 * (latches[-1] - last), 1e3 * (TICK + write) + 2
    report("a knob's step to the latch, worst", f"{max(times):.1f} ms",
           f"median {statistics.median(times):.1f}", f"<= {most:.1f} ms", max(times) <= most)
    report(f"  the last of {BURST} steps, 1 ms apart", f"{lag:.1f} ms", "", f"<= {most:.1f} ms",
           lag <= most)
    report("  wake-ups at rest", str(woken), "", "0", woken == 0)
    report("  private memory", f"{memory} KiB", "", "< 1024 KiB", memory < 1024)
