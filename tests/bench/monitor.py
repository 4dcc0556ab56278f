"""ledd-monitor on a panel of 8 disks, 2 interfaces, CPU and temperature, against a shell loop."""

import itertools
import random
import statistics
import subprocess
import time
from pathlib import Path

import rig
import sacn
from rig import BUILD, HERE, Board

SECONDS = 10
INTERVAL = 0.1
TICK = 1 / 60
EVENTS = 40
SOURCES = [*(f"disk d{n}" for n in range(1, 9)), "net n1", "net n2", "cpu", "temperature"]


def link_devices(root, kind, prefix, count):
    """This machine's own devices, again and again if it has too few."""
    folder = root / "sys/class" / kind
    folder.mkdir(parents=True)
    devices = itertools.cycle(sorted(Path("/sys/class", kind).iterdir(), reverse=True))
    for number in range(1, count + 1):
        (folder / f"{prefix}{number}").symlink_to(next(devices).resolve())


def make_root(board):
    """The temperature is a plain file, since a virtual machine has no sensor."""
    root = board.folder / "root"
    link_devices(root, "block", "d", 8)
    link_devices(root, "net", "n", 2)
    (root / "proc").symlink_to("/proc")
    zone = root / "sys/class/thermal/thermal_zone0"
    zone.mkdir(parents=True)
    (zone / "temp").write_text("45000\n")
    return root


def start_ledd(board, monitors):
    board.start_ledd(board.plug_rings(1)[1] + "gamma=1\n" + monitors)
    # From here on nothing uses a bus, and the fake would slow each open().
    del board.env["LD_PRELOAD"]


def start(board, root, sources):
    start_ledd(board, "".join(f"[monitor m{n}]\nsource={source}\ntarget=d1-34:{n}\n"
                              for n, source in enumerate(sources, 1)))
    command = [BUILD / "ledd-monitor", "-c", board.config, "-s", board.socket, "--root", root]
    return board.start(command, stderr=subprocess.DEVNULL)


def cost(report):
    with Board() as board, Board() as peer:
        root = make_root(board)
        monitor = start(board, root, SOURCES)
        start_ledd(peer, "")
        time.sleep(2)
        rounds = int(SECONDS / INTERVAL)
        # Side by side, so that both see the same activity, but each with a ledd of its own.
        before, began = rig.cpu_seconds(monitor), time.monotonic()
        shell = peer.cpu_of("sh", HERE / "panel.sh", BUILD / "ledctl", root, rounds) / SECONDS
        ours = (rig.cpu_seconds(monitor) - before) / (time.monotonic() - began)
        memory = rig.private_kib(monitor)
    report("a panel of 12 monitors, CPU", f"{ours:.3%}",
           f"1/{shell / ours:.0f} of sh's {shell:.2%}", "<= 1/20", 20 * ours <= shell)
    report("  private memory", f"{memory} KiB", "", "< 1024 KiB", memory < 1024)


def latency(report):
    with Board() as board:
        stat = board.folder / "root/sys/class/block/d1/stat"
        stat.parent.mkdir(parents=True)
        stat.write_text("0 0 0 0 0\n")
        start(board, board.folder / "root", SOURCES[:1])
        epoch = sacn.log_epoch(board, 1)
        # For the layer to return after log_epoch's `stop all`.
        time.sleep(2)
        events = []
        for count in range(1, EVENTS + 1):
            stat.with_name("new").write_text(f"{count} 0 0 0 0\n")
            stat.with_name("new").rename(stat)
            events.append(time.monotonic())
            time.sleep(INTERVAL * (3 + random.random()))
        dips = [when for when, level in sacn.latches(board, 1, 0x34, epoch) if level == 0]
    times = [1e3 * (next(when for when in dips if when > at) - at) for at in events]
    most = 1e3 * (INTERVAL + TICK)
    report("  a disk's event to the latch, worst", f"{max(times):.1f} ms",
           f"median {statistics.median(times):.1f}", f"<= {most:.1f} ms", max(times) <= most)


def measure(report):
    cost(report)
    latency(report)
