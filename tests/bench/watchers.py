"""What `watch` costs ledd, with many devices and with many clients."""

import json
import selectors
import socket
import statistics
import time

import rig
from rig import Board


def start_watching(board, count):
    clients = selectors.DefaultSelector()
    for _ in range(count):
        client = socket.socket(socket.AF_UNIX)
        client.connect(str(board.socket))
        client.sendall(b"watch\n")
        clients.register(client, selectors.EVENT_READ)
    return clients


def with_watched_devices(board, count):
    """A new watcher gets one update at once, so the picture can stay still."""
    ledd = board.start_ledd(board.plug_rings(count)[1])
    board.ask("set all orange")
    before = rig.cpu_seconds(ledd)
    for _ in range(100):
        if len(json.loads(board.ask("watch"))["lights"]) != count:
            raise RuntimeError("a device is missing from the update")
    return ledd, rig.cpu_seconds(ledd) - before


def measure(report):
    """200 watchers read all that they are sent, while another client asks for a `set`."""
    with Board() as board:
        board.env["FAKE_I2C_DISCARD_WRITES"] = "1"
        board.start_ledd(board.plug_rings(16)[1])
        board.ask("play rainbow")
        clients = start_watching(board, 200)
        setter = socket.socket(socket.AF_UNIX)
        setter.connect(str(board.socket))
        # Its answer shows that ledd has accepted everybody.
        setter.sendall(b"set d1-34:1 1\n")
        setter.recv(64)
        for key, _ in clients.select(0):
            key.fileobj.recv(1 << 20)
        clients.register(setter, selectors.EVENT_READ)
        updates, waits, asked, start = 0, [], None, time.monotonic()
        while time.monotonic() < start + 4:
            if asked is None and time.monotonic() > start + len(waits) / 10:
                asked = time.monotonic()
                setter.sendall(f"set d1-34:1 {100 + len(waits)}\n".encode())
            for key, _ in clients.select(0.01):
                received = key.fileobj.recv(1 << 16)
                if key.fileobj is setter:
                    waits.append(time.monotonic() - asked)
                    asked = None
                else:
                    updates += received.count(b"\n")
        rate = json.loads(board.ask("status"))["frame_rate"]
        for key in list(clients.get_map().values()):
            key.fileobj.close()
    report("200 watchers on 16 chips: frames a second", f"{rate}",
           f"{updates / 200 / 4:.0f} updates each", "60", rate >= 59)
    report("  the longest wait of a set", f"{max(waits) * 1e3:.1f} ms",
           f"median {statistics.median(waits) * 1e3:.1f} ms", "33.3", max(waits) <= 2 / 60)
