"""Measures chipctl and its peers in one run, and prints the ratios. Arguments choose parts."""

import json
import random
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack

import fades
import knob
import monitor
import one_command
import rig
import sacn
import watchers
from rig import BUILD, HERE, PYTHON, RELEASE, Board


def report(work, ours, peer, target, met):
    print(f"{work:<44}{ours:>12}  {peer:<26}{target:<14}{'met' if met else 'MISSED'}", flush=True)


def compare(work, ours, peer, peer_name, most, unit, scale):
    ratio = ours / peer
    target = f"<= {most:g}" if most >= 1 else f"<= 1/{1 / most:.0f}"
    shown = f"{ratio:.2f}" if most >= 1 else f"1/{1 / ratio:.1f}"
    report(work, f"{ours * scale:.2f} {unit}", f"{shown} of {peer_name} {peer * scale:.2f}",
           target, ratio <= most)


def bits_of(board, action):
    board.fake("clear", 1)
    action()
    return sum(bits for _, bits in board.transfers(1))


def bit_times():
    with Board() as board:
        board.plug_rings(1)
        script = bits_of(board, lambda: board.cpu_of("sh", HERE / "peer.sh", 1))
        python = bits_of(board, lambda: board.cpu_of(PYTHON, HERE / "peer.py", "set", 2))
    for burst, work, request, peers, target in [
        (32, "36 channels change", "set 1-36 255", f"i2cset {script}, Python {python}", 393),
        (36, "36 channels change, burst=36", "set 1-36 255", f"Python {python}", 373),
        (32, "one channel changes", "set 7 255", f"Python {python}", 58),
        (32, "nothing changes", "set 7 0", f"Python {python}", 0),
    ]:
        with Board() as board:
            board.start_ledd(board.plug_rings(1)[1] + f"burst={burst}\n")
            bits = bits_of(board, lambda: board.ask(request))
        report(work, f"{bits} bits", peers, str(target), bits <= target)


def whole_fades():
    fades.measure(report)


def one_shot_bits():
    one_command.measure_bits(report)


def one_shot_wall_time():
    one_command.measure_wall_time(compare)


def one_shot_cpu():
    one_command.measure_cpu(compare)


def start_rainbow(board, build=BUILD, settings=""):
    ini = board.plug_rings(16)[1].replace("bus=", settings + "bus=")
    ledd = board.start_ledd(ini, build=build)
    board.ask("play rainbow")
    return ledd


def start_bare_frames(board):
    board.plug_rings(16)
    return board.start([BUILD / "tests/bare-frames"])


def start_python_frames(board):
    board.plug_rings(16)
    python = board.start([PYTHON, HERE / "peer.py", "animate", 16], stdout=subprocess.PIPE)
    python.stdout.readline()
    return python


def animate_side_by_side(environment, seconds):
    """Returns each program's share of a core, and ledd's wake-ups in a tick and its memory."""
    starters = {"ledd": start_rainbow, "bare C": start_bare_frames, "Python": start_python_frames}
    starters["dimming=pwm"] = lambda board: start_rainbow(board, settings="dimming=pwm\n")
    if RELEASE:
        starters["release"] = lambda board: start_rainbow(board, RELEASE)
    running = {}
    with ExitStack() as stack:
        for name, start in random.sample(list(starters.items()), len(starters)):
            time.sleep(random.random() / 60)
            board = stack.enter_context(Board())
            board.env.update(environment)
            running[name] = start(board)
        before = {name: rig.cpu_seconds(each) for name, each in running.items()}
        woken = rig.wake_ups(running["ledd"])
        time.sleep(seconds)
        shares = {name: (rig.cpu_seconds(each) - before[name]) / seconds
                  for name, each in running.items()}
        woken = rig.wake_ups(running["ledd"]) - woken
        return shares, woken / seconds / 60, rig.private_kib(running["ledd"])


def animation_cpu():
    """The fake's own work falls on both sides, so it is also measured with that switched off."""
    shares, _, _ = animate_side_by_side({}, 4)
    print("16 chips at 60 fps, CPU:",
          "; ".join(f"{name} {shares[name]:.2%}" for name in sorted(shares)))
    # A program that ticks just after another finds the caches warm, so each start differs.
    rounds = [animate_side_by_side({"FAKE_I2C_DISCARD_WRITES": "1"}, 1.5) for _ in range(21)]
    shares = {name: statistics.median(each[name] for each, _, _ in rounds) for name in shares}
    wake_ups = statistics.median(each for _, each, _ in rounds)
    kib = max(each for _, _, each in rounds)
    for peer, most in [("bare C", 1.5), ("Python", 1), ("release", 1)]:
        if peer in shares:
            compare("  the same, writes discarded", shares["ledd"], shares[peer], peer, most,
                    "%", 100)
    for peer, most in [("bare C", 1.5), ("release", 1)]:
        if peer in shares:
            compare("    with dimming=pwm", shares["dimming=pwm"], shares[peer], peer, most,
                    "%", 100)
    print(f"    wake-ups in a tick, with four buses: {wake_ups:.1f}")
    report("16 chips, private memory", f"{kib} KiB", "", "< 1536", kib < 1536)


def allocations():
    """On the built-in simulator, since the fake's log allocates."""
    with Board() as board:
        count = board.folder / "allocations"
        count.write_bytes(bytes(8))
        board.env["ALLOCATIONS_FILE"] = str(count)
        board.env["LD_PRELOAD"] = str(BUILD / "tests/libcount-allocations.so")
        board.start_ledd("".join(
            f"[device d{address:x}]\nchip=aw21024\nbus=sim\naddress={address:x}\n"
            for address in range(0x30, 0x40)))
        with board.connect() as client:
            def frames(number):
                client.writelines(f"frame d30:1 {frame:02x}\n" for frame in range(number))
                rig.ask(client, "stream")
                return int.from_bytes(count.read_bytes(), sys.byteorder)

            rig.ask(client, "play rainbow")
            rig.ask(client, "stream pace=queue")
            before = frames(240)
            # The request that waits for the last frame is no part of a frame's cost.
            request = frames(0) - before
            made = frames(240) - before - 2 * request
    if before == 0:
        raise RuntimeError("allocations are not being counted")
    report("allocations in 240 frames on 16 chips", str(made), "", "0", made == 0)


def lateness(transfers, period=1 / 60):
    """How far each tick's first transfer falls behind the grid through the earliest of them."""
    times = [at for at, _ in transfers]
    ticks = [at for before, at in zip(times, times[1:]) if at - before > period / 3]
    offsets = [(at - ticks[0] + period / 2) % period for at in ticks]
    earliest = sorted(offsets)[len(offsets) // 100]
    return sorted((offset - earliest + 1e-4) % period - 1e-4 for offset in offsets)


def tick_lateness():
    with Board() as board:
        board.start_ledd(board.plug_rings(1)[1])
        board.fake("plug", 2, "aw21036", "34")
        board.ask("play spin")
        board.fake("clear", 1)
        board.start([BUILD / "tests/timer-loop"])
        time.sleep(20)
        ours, bare = (lateness(board.transfers(bus)) for bus in (1, 2))
    compare("tick lateness, 99th percentile", ours[len(ours) * 99 // 100],
            bare[len(bare) * 99 // 100], "timerfd", 2, "ms", 1e3)


def still_picture():
    with Board() as board:
        ledd = board.start_ledd(board.plug_rings(4)[1])
        board.ask("set all orange")
        time.sleep(0.2)
        before = rig.wake_ups(ledd)
        bits = bits_of(board, lambda: time.sleep(3))
        woken = rig.wake_ups(ledd) - before
    report("a still picture, 3 s: wake-ups, bits", f"{woken}, {bits}", "", "0, 0",
           woken == bits == 0)


def offload():
    seen = {}
    for engine in ("auto", "host"):
        with Board() as board:
            ledd = board.start_ledd(board.plug_rings(1)[1])
            board.ask(f"play breathe color=blue engine={engine}")
            time.sleep(0.2)
            before = rig.wake_ups(ledd)
            bits = bits_of(board, lambda: time.sleep(4))
            seen[engine] = f"{rig.wake_ups(ledd) - before}, {bits}"
    report("a breathing ring, 4 s: wake-ups, bits", seen["auto"], f"engine=host {seen['host']}",
           "0, 0", seen["auto"] == "0, 0")


def with_devices(board, count):
    ledd = board.start_ledd(board.plug_rings(count)[1])
    board.ask("play breathe period=1s engine=host")
    return ledd, rig.cpu_share(ledd, 3)


def with_layers(board, count):
    """Each layer shows on a pixel of its own, so that none is skipped as hidden."""
    places, ini = board.plug_rings(24)
    ledd = board.start_ledd(ini)
    pixels = [f"d{bus}-{address:x}:rgb:{n}" for bus, address in places for n in range(1, 13)]
    board.ask(*(f"play breathe engine=host layer=l{n} target={pixels[n]}" for n in range(count)))
    return ledd, rig.cpu_share(ledd, 3)


def with_scenes(board, count):
    scenes = "".join(f"[scene s{n}]\nduration=1s\nthen=s{n // 2}\n" for n in range(count))
    ledd = board.start_ledd(board.plug_rings(1)[1] + scenes)
    before = rig.cpu_seconds(ledd)
    board.ask(*["reload", "list"] * 5)
    return ledd, rig.cpu_seconds(ledd) - before


def with_clients(board, count):
    ledd = board.start_ledd(board.plug_rings(1)[1])
    clients = [board.connect() for _ in range(count)]
    before = rig.cpu_seconds(ledd)
    for turn in range(20):
        for number, client in enumerate(clients):
            rig.ask(client, f"set {1 + number % 36} {100 + turn}")
    if not json.loads(board.ask("status"))["devices"][0]["ok"]:
        raise RuntimeError("the chip failed")
    return ledd, rig.cpu_seconds(ledd) - before


def with_lights(board, count):
    lights = "".join(f"[light l{n}]\nchannels=d1-34:1-3\n" for n in range(count))
    ledd = board.start_ledd(board.plug_rings(1)[1] + lights)
    before = rig.cpu_seconds(ledd)
    board.ask(*["reload"] * 5)
    return ledd, rig.cpu_seconds(ledd) - before


def scaling():
    for load, few in [(with_devices, 8), (with_layers, 25), (with_scenes, 400), (with_clients, 25),
                      (with_lights, 2000), (watchers.with_watched_devices, 24)]:
        costs = []
        for count in (few, 10 * few):
            with Board() as board:
                ledd, cpu = load(board, count)
                costs.append((cpu, rig.private_kib(ledd)))
        cpu, memory = (many / some for some, many in zip(*costs))
        work = f"{few} to {10 * few} {load.__name__[5:].replace('_', ' ')}: CPU, memory"
        report(work, f"{cpu:.1f}x, {memory:.1f}x", "", "about 10x", max(cpu, memory) <= 12)


def many_watchers():
    watchers.measure(report)


def sacn_bridge():
    sacn.measure(report)


def monitors():
    monitor.measure(report)


def knobs():
    knob.measure(report)


PARTS = [bit_times, whole_fades, one_shot_bits, one_shot_wall_time, one_shot_cpu,
         animation_cpu, allocations, tick_lateness, still_picture, offload,
         scaling, many_watchers, sacn_bridge, monitors, knobs]

print(f"{'WORK':<44}{'CHIPCTL':>12}  {'PEER':<26}TARGET")
for part in PARTS:
    if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
        part()
