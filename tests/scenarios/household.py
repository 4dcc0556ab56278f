#!/usr/bin/env python3
"""Saves and restores each light with each of its effects: household.py PORT SEED FAKE-I2C

All lights are on the chip at 1:34, but for the last one, `marker`. A picture that moves has no pins
to compare in real time, so for that this compares what ledd says that it shows.
"""

import json
import os
import random
import socket
import subprocess
import sys

from home_assistant import Connection, HomeAssistant, coloring, command, restoring

GAMMA = 2.2
CHANGES = ["off {}", "set {} 5%", "blink {} blue", "play night target={} fade=0", "brightness {} 0",
           "on {} scene=rainbow brightness=70%", "on {} color=pink brightness=30%"]


class Household:
    def __init__(self, port, fake):
        self.fake = fake
        self.marks = 0
        self.ledd = socket.socket(socket.AF_UNIX)
        self.ledd.connect(os.environ["LEDCTL_SOCKET"])
        self.answers = self.ledd.makefile()
        self.home = HomeAssistant("homeassistant")
        self.connection = Connection(port)
        self.connection.socket.settimeout(10)
        self.connection.subscribe("homeassistant/light/#")
        count = len(self.ask("list")["lights"])
        self.wait(lambda lights: sum(e["available"] and "state" in e for e in lights.values())
                  == count)
        self.wiring = {name: self.ask(f"wiring {name}")["leds"]
                       for name in self.home.entities() if name != "marker"}
        self.ask("set top:1 on")
        self.full_ma = self.pins()[1]

    def ask(self, request):
        self.ledd.sendall(request.encode() + b"\n")
        answer = self.answers.readline()
        assert answer.startswith("ok"), (request, answer)
        return json.loads(answer[2:].strip() or "null")

    def wait(self, holds):
        messages = self.connection.messages()
        while not holds(self.home.entities()):
            self.home.take(self.connection, *next(messages))

    def send(self, name, members):
        command(self.connection, self.home.entities()[name],
                json.dumps({**members, "transition": 0}))

    def settle(self):
        """Commands run in order, so all have shown and been reported once the marker's is."""
        self.marks = self.marks % 250 + 1
        self.send("marker", {"state": "ON", "brightness": self.marks})
        self.wait(lambda lights: lights["marker"]["brightness"] == self.marks)

    def pins(self):
        rows = subprocess.check_output([self.fake, "pins", "1", "34"], text=True).splitlines()
        return {int(row.split()[0]): float(row.split()[1]) for row in rows}

    def look(self):
        """Returns each light's report, and its LEDs' shares of the full current unless it moves."""
        self.settle()
        pins, reports, status = self.pins(), self.home.entities(), self.ask("status")
        moving = {layer["target"] for layer in status["layers"]
                  if layer["visible"] and layer["engine"] != "none"}
        looks = {}
        for light in status["lights"][:-1]:
            name = light["name"]
            shares = [pins[led["channel"]] / self.full_ma for led in self.wiring[name]]
            assert light["on"] == (reports[name]["state"] == "ON"), (light, reports[name])
            assert (light["scene"] or "off") == reports[name]["effect"], (light, reports[name])
            looks[name] = reports[name], None if name in moving and light["on"] else shares
            check_report(self.wiring[name], *looks[name])
        return looks


def is_near(share, other):
    return abs(share - other) <= 0.005 + 0.04 * other


def expected_share(led, report):
    """Returns what the report says of one LED's current, or None where it does not tell."""
    level = (report["brightness"] / 255) ** GAMMA
    if report["state"] == "OFF":
        return 0
    if "color" in report:
        return level * (report["color"][led["color"][0]] / 255) ** GAMMA
    if report["effect"] not in ("off", "solid"):
        return None
    if led["color"] in ("warm", "cool"):
        warmest, coolest = (1 / report["config"][key] for key in ("min_kelvin", "max_kelvin"))
        cool = (warmest - 1 / report["color_temp"]) / (warmest - coolest)
        return level * (cool if led["color"] == "cool" else 1 - cool)
    return None if led["color"] else level


def check_report(leds, report, shares):
    for led, share in zip(leds, shares or []):
        expected = expected_share(led, report)
        assert expected is None or is_near(share, expected), (led, share, expected, report)


def random_command(config):
    members = coloring(config, [random.randrange(1, 256) for _ in "rgb"])
    if "min_kelvin" in config and random.random() < 0.3:
        members = {"state": "ON", "color_temp": random.randrange(2000, 7000)}
    return {**members, "brightness": random.randrange(1, 256)}


def restore_after_a_change(house, effect):
    for name in house.wiring:
        config = house.home.entities()[name]["config"]
        house.send(name, {**random_command(config), "effect": effect})
    before = house.look()
    for name in house.wiring:
        house.ask(random.choice(CHANGES).format(name))
    house.look()
    for name, (report, _) in before.items():
        assert report["effect"] == effect, report
        house.send(name, restoring(report))
    for name, (report, shares) in house.look().items():
        saved, saved_shares = before[name]
        assert report["effect"] == effect and report["brightness"] == saved["brightness"], report
        assert (shares is None) == (saved_shares is None), (saved, report)
        if shares is None:
            assert report == saved, (saved, report)
        else:
            assert all(map(is_near, shares, saved_shares)), (saved, saved_shares, shares)


def main(port, seed, fake):
    random.seed(seed)
    house = Household(int(port), fake)
    for effect in house.home.entities()["marker"]["config"]["effect_list"] + ["off"] * 3:
        print(f"seed {seed}: {effect}", flush=True)
        restore_after_a_change(house, effect)


if __name__ == "__main__":
    main(*sys.argv[1:])
