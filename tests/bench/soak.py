"""soak.py SECONDS: ledd with 16 chips, 32 clients and faults must keep its size, and its light."""

import json
import os
import random
import signal
import subprocess
import sys
import threading
import time

import rig
from rig import Board

PARTS = [("aw21036", 0x34), ("aw21024", 0x30), ("aw21018", 0x20), ("aw9120", 0x2c),
         ("is31fl3196a", 0x64)]
CHIPS = [(f"c{n}", 1 + n // 4, *PARTS[n % 5]) for n in range(16)]
BUSES = range(1, 5)
CLIENTS = 32
# The heap keeps the size of its busiest moment, and grows by 132 KiB at a time. In ten minutes,
# leaking 2 bytes a request is still too much.
GROWTH_KIB = 192

stopping = threading.Event()
served = [0] * CLIENTS


def any_request(dice):
    light = f"{dice.choice(CHIPS)[0]}-ring"
    color = f"{dice.getrandbits(24):06x}"
    return dice.choice([
        f"set {light} {color} fade=200ms", f"set {light}:1 {color} duration=1s",
        f"blink {light} {color}", f"play alert target={light} layer=l{dice.randrange(20)}",
        f"play thinking target={light}", f"stop l{dice.randrange(20)}", "play volume value=30",
        f"get {light}", "status", "list", f"brightness {dice.randrange(30, 101)}", "no such thing",
        dice.choice(["reload", "diagnose", "stop all"]),
    ])


def visit(board, dice, number):
    """One connection: a watcher, a sender of frames, or a script. Some leave in mid-line."""
    with board.connect() as client:
        if number % 8 == 0:
            client.write("watch\n")
        for _ in range(dice.randrange(1, 100)):
            sends_frames = number % 8 in (1, 2)
            if sends_frames:
                client.write(f"frame {CHIPS[number % 16][0]}-ring {dice.getrandbits(48):012x}\n")
            elif number % 8:
                client.write(any_request(dice) + "\n")
            client.flush()
            if not sends_frames and not client.readline():
                raise RuntimeError("ledd hung up")
            served[number] += 1
            if stopping.wait(0.02 if number % 8 < 3 else dice.random()):
                break
        client.write(dice.choice(["", "set c0-ring"]))


def keep_visiting(board, number):
    dice = random.Random(number)
    while not stopping.is_set():
        visit(board, dice, number)


def check_models(board, bus):
    try:
        board.fake("violations", bus)
    except subprocess.CalledProcessError as error:
        # A reset between two writes of a diagnosis cannot help breaking its sequence.
        if any("open/short" not in line for line in (error.stdout + error.stderr).splitlines()):
            sys.exit(f"FAILED: {error.stdout}{error.stderr}")


def upset(board, dice):
    _, bus, _, address = dice.choice(CHIPS)
    chip = ("inject", bus, f"{address:x}")
    start, end = dice.choice([
        ((*chip, "power-loss"), None), ((*chip, "dip"), None), (("fail", bus, 5), None),
        ((*chip, "heat", 170), (*chip, "heat", 25)), ((*chip, "unplug"), (*chip, "replug")),
        (("stall", bus, 300), ("stall", bus, 0)),
    ])
    board.fake(*start)
    time.sleep(0.5)
    if end:
        board.fake(*end)
    check_models(board, bus)
    board.fake("clear", bus)


def descriptors(ledd):
    return len(os.listdir(f"/proc/{ledd.pid}/fd"))


def wait_until(condition, what):
    deadline = time.monotonic() + 90
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"FAILED: never {what}")
        time.sleep(0.1)


def is_red(board, chip):
    pins = [line.split() for line in board.fake("pins", chip[1], f"{chip[3]:x}").splitlines()]
    return [pin[0] for pin in pins if float(pin[1]) > 0] == ["1", "4"]


def start(board):
    ini = "[ledd]\nbudget=1A\nhealth-interval=500ms\n"
    for name, bus, part, address in CHIPS:
        board.fake("plug", bus, part, f"{address:x}")
        ini += f"[device {name}]\nchip={part}\nbus={bus}\n"
        ini += f"[light {name}-ring]\nchannels={name}:1-6\n"
    ledd = board.start_ledd(ini, checks_health=True)
    threading.Thread(target=ledd.stderr.read, daemon=True).start()
    return ledd


def soak(board, seconds):
    ledd = start(board)
    idle = descriptors(ledd)
    clients = [threading.Thread(target=keep_visiting, args=(board, n)) for n in range(CLIENTS)]
    dice = random.Random(0)
    sizes = []
    for client in clients:
        client.start()
    try:
        end = time.monotonic() + seconds
        while time.monotonic() < end and all(client.is_alive() for client in clients):
            upset(board, dice)
            sizes.append(rig.private_kib(ledd))
        if not all(client.is_alive() for client in clients):
            sys.exit("FAILED: a client was not served")
    finally:
        stopping.set()
        for client in clients:
            client.join()

    with board.connect() as client:
        client.write("brightness 100\nset all red priority=255\n")
    wait_until(lambda: all(is_red(board, chip) for chip in CHIPS), "did all chips show red")
    wait_until(lambda: descriptors(ledd) == idle, f"were there {idle} descriptors again")
    devices = json.loads(board.ask("status"))["devices"]
    faults = sum(sum(device["faults"].values()) for device in devices)
    for bus in BUSES:
        check_models(board, bus)
    ledd.send_signal(signal.SIGTERM)
    if ledd.wait() != 0:
        sys.exit(f"FAILED: ledd ended with status {ledd.returncode}")

    third = len(sizes) // 3
    peaks = [max(sizes[n * third:(n + 1) * third]) for n in range(3)]
    print(f"{sum(served)} requests and frames, {len(sizes)} upsets, {faults} faults counted")
    print(f"descriptors: {idle} before and after; private KiB, at most in each third: {peaks}")
    # The first third is for warming up.
    if peaks[2] > peaks[1] + GROWTH_KIB:
        sys.exit("FAILED: the memory grows")


with Board() as fake_board:
    soak(fake_board, float(sys.argv[1]))
