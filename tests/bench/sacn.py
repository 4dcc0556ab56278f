"""The E1.31 bridge: 16 universes at 44 packets a second, and the time from a packet to the bus."""

import bisect
import json
import socket
import statistics
import struct
import subprocess
import time

import rig
from rig import BUILD, Board

UNIVERSES = 16
RATE = 44
ROUNDS = 10 * RATE
TICK = 1 / 60
BUS_HZ = 400000


def packet(universe, turn):
    """All slots have the turn's level, so that each channel changes."""
    dmp = struct.pack(">HBBHHHB", 0x7000 + 523, 2, 0xa1, 0, 1, 513, 0)
    framing = struct.pack(">HI64sBHBBH", 0x7000 + 600, 2, b"bench", 100, 0, turn % 256, 0, universe)
    root = struct.pack(">HH12sHI16s", 16, 0, b"ASC-E1.17", 0x7000 + 622, 4, b"bench")
    return root + framing + dmp + bytes([level_of(turn)]) * 512


def level_of(turn):
    return 1 + turn % 255


def send_rounds(port):
    """Returns for each universe when each of its packets left."""
    sent = [[] for _ in range(UNIVERSES)]
    start = time.monotonic()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        for turn in range(ROUNDS):
            packets = [packet(1 + index, turn) for index in range(UNIVERSES)]
            time.sleep(max(0, start + turn / RATE - time.monotonic()))
            for times, data in zip(sent, packets):
                times.append(time.monotonic())
                sender.sendto(data, ("127.0.0.1", port))
    return sent


def log_epoch(board, bus):
    """When a bus's log began, by our clock. It errs a little late, which adds to the latency."""
    answered = []
    with board.connect() as client:
        board.fake("clear", bus)
        for level in range(20):
            rig.ask(client, f"set d{bus}-34:1 {200 + level}")
            answered.append(time.monotonic())
        shown = latches(board, bus, 0x34, 0)[-len(answered):]
        rig.ask(client, "stop all")
    board.fake("clear", bus)
    return min(ours - theirs for ours, (theirs, _) in zip(answered, shown))


def latches(board, bus, address, epoch):
    """The time of each write to the AW21036's UPDATE, and the level that it made channel 1 show."""
    found, level = [], None
    for row in map(str.split, board.fake("log", bus).splitlines()):
        if int(row[2], 16) != address or len(row) < 6 or "r" in row:
            continue
        if row[4] == "01":
            level = int(row[5], 16)
        elif row[4] == "49":
            found.append((epoch + int(row[0]) / 1e6, level))
    return found


def latencies(sent, shown):
    """A packet that a newer one replaced counts as shown when that one is."""
    for turn, at in enumerate(sent):
        first = bisect.bisect(shown, (at, 0))
        yield next(when - at for when, level in shown[first:]
                   if level and (level - level_of(turn)) % 255 < 128)


def write_time(transfers):
    """The median time that a bus takes for a tick's pictures, with the fake's own delays."""
    bursts = []
    for at, bits in transfers:
        if not bursts or at - bursts[-1][1] > TICK / 3:
            bursts.append([at - bits / BUS_HZ, at])
        bursts[-1][1] = at
    return statistics.median(end - start for start, end in bursts)


def measure(report):
    with Board() as board:
        places, ini = board.plug_rings(UNIVERSES)
        buses = {bus for bus, _ in places}
        for bus in buses:
            board.fake("speed", bus, BUS_HZ)
        ledd = board.start_ledd(ini.replace("chip=", "gamma=1\nchip="))
        epochs = {bus: log_epoch(board, bus) for bus in buses}
        mappings = [f"d{bus}-{address:x}={1 + n}" for n, (bus, address) in enumerate(places)]
        command = [BUILD / "ledctl", "--json", "sacn", "--listen", "127.0.0.1:0", *mappings]
        bridge = board.start(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        port = int(bridge.stderr.readline().rpartition(":")[2])
        before = [rig.cpu_seconds(process) for process in (bridge, ledd)]
        sent = send_rounds(port)
        shares = [(rig.cpu_seconds(process) - start) * RATE / ROUNDS
                  for process, start in zip((bridge, ledd), before)]
        # For the last round to arrive, but not for its source to be lost.
        time.sleep(1)
        bridge.terminate()
        taken = json.loads(bridge.stdout.readline())["packets"]["data"]
        times = sorted(latency for (bus, address), left in zip(places, sent)
                       for latency in latencies(left, latches(board, bus, address, epochs[bus])))
        write = statistics.mean(write_time(board.transfers(bus)) for bus in buses)
    total = UNIVERSES * ROUNDS
    report(f"E1.31, {UNIVERSES} universes at {RATE} Hz: packets", str(taken),
           f"CPU {shares[0]:.1%}, ledd {shares[1]:.1%}", str(total), taken == total)
    median, high, worst = (1e3 * times[(total - 1) * share // 100] for share in (50, 99, 100))
    most = 1e3 * (TICK + write)
    report("  packet to latch, 99th percentile", f"{high:.2f} ms",
           f"median {median:.1f}, worst {worst:.1f}", f"<= {most:.1f} ms", high <= most)
