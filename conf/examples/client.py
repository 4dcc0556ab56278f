#!/usr/bin/env python3
"""Sweeps a dot once along a light, through ledd's socket: client.py [LIGHT]"""

import json
import os
import socket
import sys
from typing import Any


class Ledd:
    def __init__(self, path: str) -> None:
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(path)
        self.answers = self.socket.makefile(encoding="utf-8")

    def send(self, line: str) -> None:
        self.socket.sendall(line.encode() + b"\n")

    def ask(self, line: str) -> Any:
        self.send(line)
        verdict, _, rest = self.answers.readline().strip().partition(" ")
        if verdict != "ok":
            sys.exit(f"{line}: {rest.partition(' ')[2] or 'ledd has gone'}")
        return json.loads(rest) if rest else None


def main() -> None:
    light = sys.argv[1] if len(sys.argv) > 1 else "ring"
    ledd = Ledd(os.environ.get("LEDCTL_SOCKET", "/run/ledd/ledd.sock"))
    pixels = len(ledd.ask(f"get {light}")["pixels"])

    # With pace=queue each frame gets one tick, so this program needs no clock.
    digits = ledd.ask(f"stream pace=queue priority=60 target={light}")["digits"]
    width = digits // pixels
    for dot in range(pixels):
        frame = "0" * width * dot + "f" * width + "0" * width * (pixels - dot - 1)
        for _ in range(4):
            ledd.send(f"frame {light} {frame}")
    ledd.ask("release")


if __name__ == "__main__":
    main()
