#!/usr/bin/env python3
"""A stand-in for Home Assistant's MQTT light, number and switch, which is strict about its rules.

  home_assistant.py PORT run [PREFIX]       keeps the lights in entities.json, by their names, and
                                            the numbers and switches in controls.json
  home_assistant.py PORT call NAME PAYLOAD  sends a command, if Home Assistant could have sent it
  home_assistant.py PORT restore LIGHT FILE sends what a copy of entities.json has of the light
  home_assistant.py PORT group R G B        gives all lights a colour, as a group does
  home_assistant.py PORT publish TOPIC [retain]    publishes each line of stdin, unchecked

`run` appends each breach of a rule to the file `breaches`, and each topic heard to `heard`.
"""

import json
import os
import re
import socket
import struct
import sys
import time

CONNECT, PUBLISH, SUBSCRIBE, DISCONNECT = 0x10, 0x30, 0x82, 0xe0
REQUIRED = {"name", "unique_id", "command_topic", "state_topic", "device", "origin"}
OPTIONAL = {"availability", "availability_mode", "availability_topic"}
# Each component's own required and optional keys.
KEYS = {
    "light": ({"schema", "brightness", "supported_color_modes", "effect", "effect_list"},
              {"color_temp_kelvin", "min_kelvin", "max_kelvin"}),
    "number": ({"min", "max"}, {"step", "mode", "unit_of_measurement"}),
    "switch": (set(), set()),
}
MODES = {"onoff", "brightness", "color_temp", "hs", "xy", "rgb", "rgbw", "rgbww", "white"}


class Breach(Exception):
    pass


def require(condition, rule):
    if not condition:
        raise Breach(rule)


def is_within(value, least, most):
    return type(value) is int and least <= value <= most


def counted(text):
    return struct.pack(">H", len(text.encode())) + text.encode()


class Connection:
    """As much of MQTT 3.1.1 as this needs, at QoS 0 and with no keep-alive."""

    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.input = self.socket.makefile("rb")
        self.send(CONNECT, counted("MQTT") + b"\x04\x02\0\0" + counted(f"stand-in-{os.getpid()}"))
        self.receive()

    def send(self, kind, body):
        head, length = bytes([kind]), len(body)
        while length > 127:
            head, length = head + bytes([length & 127 | 128]), length >> 7
        self.socket.sendall(head + bytes([length]) + body)

    def read(self, count):
        data = self.input.read(count)
        if len(data) < count:
            raise ConnectionError("the broker has gone")
        return data

    def receive(self):
        kind, length, shift, byte = self.read(1)[0], 0, 0, 128
        while byte & 128:
            byte = self.read(1)[0]
            length, shift = length | (byte & 127) << shift, shift + 7
        return kind, self.read(length)

    def subscribe(self, topic):
        self.send(SUBSCRIBE, b"\0\1" + counted(topic) + b"\0")

    def publish(self, topic, payload, retain=False):
        self.send(PUBLISH | retain, counted(topic) + payload.encode())

    def close(self):
        """Returns once the broker has dealt with all that was sent."""
        self.send(DISCONNECT, b"")
        self.input.read()

    def messages(self):
        while True:
            kind, body = self.receive()
            if kind & 0xf0 == PUBLISH:
                end = 2 + struct.unpack(">H", body[:2])[0]
                yield body[2:end].decode(), body[end:].decode()


def check_light(config):
    require(config["schema"] == "json", "the schema is json")
    require(config["brightness"] is True, "brightness would be multiplied into the colour")
    require(config["effect"] is True and all(type(e) is str for e in config["effect_list"]),
            "effects are a list of names")
    require(len(set(config["effect_list"])) == len(config["effect_list"]), "each effect once")
    require("off" in config["effect_list"], "without the effect off, none can be ended")
    modes = set(config["supported_color_modes"])
    require(modes and modes <= MODES, "the modes are known ones")
    require(len(modes) == 1 or not modes & {"onoff", "brightness"}, "that mode stands alone")
    if "color_temp" in modes:
        require(config["color_temp_kelvin"] is True, "color_temp would be in mireds")
        require(1000 <= config["min_kelvin"] < config["max_kelvin"], "the range of kelvin")


def check_config(component, config):
    required, optional = KEYS[component]
    require(REQUIRED | required <= config.keys(), "a key is missing")
    require(config.keys() <= REQUIRED | OPTIONAL | required | optional,
            "a key is unknown, or gone from discovery")
    require(config["device"]["identifiers"] and config["origin"]["name"], "device and origin")
    if component == "light":
        check_light(config)
    if component == "number":
        require(config["min"] < config["max"] and config.get("step", 1) >= 0.001, "the range")
        require(config.get("mode", "auto") in ("auto", "box", "slider"), "the mode is known")
    require(("availability" in config) != ("availability_topic" in config),
            "availability has exactly one form")
    require("availability" not in config or config["availability_mode"] == "all",
            "with a list, the latest message would decide")
    for topic in [config["command_topic"], config["state_topic"], *availability_topics(config)]:
        require(topic and not set(topic) & set("+#"), "a topic has no wildcard")


def availability_topics(config):
    listed = [entry["topic"] for entry in config.get("availability", [])]
    return listed or [config["availability_topic"]]


def check_values(config, values):
    """Checks what a state and a command have in common."""
    require(values["state"] in ("ON", "OFF"), "state is ON or OFF")
    require(is_within(values.get("brightness", 1), 1, 255), "brightness is 1 to 255")
    if "color" in values:
        parts = "".join(values["color"])
        require(parts in config["supported_color_modes"], "the colour's parts are a mode's")
        require(all(is_within(part, 0, 255) for part in values["color"].values()), "color")
    require("color_temp" not in values or "color_temp" in config["supported_color_modes"],
            "the light has no colour temperature")


def check_state(config, state):
    check_values(config, state)
    require("brightness" in state, "a state has a brightness")
    require(type(state["effect"]) is str, "a scene leaves out an effect that was null")
    if state["state"] == "ON":
        mode = state["color_mode"]
        require(mode in config["supported_color_modes"], "color_mode is a supported one")
        require(not mode.startswith("rgb") or mode == "".join(state["color"]), "the mode's colour")
        require(mode != "color_temp"
                or is_within(state["color_temp"], config["min_kelvin"], config["max_kelvin"]),
                "the mode comes with a temperature within the range")


def read_payload(config, payload, check):
    """Returns the members of a state or command; a number's or switch's one is `state`."""
    if "schema" in config:
        check(config, json.loads(payload))
        return json.loads(payload)
    if "min" in config:
        require(config["min"] <= float(payload) <= config["max"], "the number is in its range")
        return {"state": float(payload)}
    require(payload in ("ON", "OFF"), "a switch is ON or OFF")
    return {"state": payload}


def restoring(saved):
    """Returns the command with which a scene brings back a light's state."""
    if saved["state"] == "OFF":
        return {"state": "OFF"}
    color = {"rgb": "color", "rgbw": "color", "color_temp": "color_temp"}.get(saved["color_mode"])
    return {key: saved[key] for key in ("state", "brightness", "effect", color)
            if saved.get(key) is not None}


def kelvin_of(rgb):
    """McCamy's formula, which is only meant for whites and runs wild for other colours."""
    linear = [(part / 255) ** 2.2 for part in rgb]
    x, y, z = (sum(weight * part for weight, part in zip(row, linear)) for row in (
        (0.4124, 0.3576, 0.1805), (0.2126, 0.7152, 0.0722), (0.0193, 0.1192, 0.9505)))
    n = (x / (x + y + z) - 0.3320) / (0.1858 - y / (x + y + z))
    return round(449 * n**3 + 3525 * n**2 + 6823.3 * n + 5520.33)


def coloring(config, rgb):
    """Returns the command that one light of a group gets for the group's colour."""
    modes = config["supported_color_modes"]
    if "rgb" in modes:
        return {"state": "ON", "color": dict(zip("rgb", rgb))}
    if "rgbw" in modes:
        parts = [part - min(rgb) for part in rgb] + [min(rgb)]
        scaled = [round(part * max(rgb) / max(1, *parts)) for part in parts]
        return {"state": "ON", "color": dict(zip("rgbw", scaled))}
    if "color_temp" in modes:
        return {"state": "ON", "color_temp": kelvin_of(rgb)}
    return {"state": "ON"}


class HomeAssistant:
    def __init__(self, prefix):
        self.prefix = prefix
        self.configs = {}
        self.payloads = {}
        self.states = {}

    def discover(self, connection, topic, payload):
        match = re.fullmatch(r"/(\w+)/[\w-]+/[\w-]+/config", topic[len(self.prefix):], re.ASCII)
        if not match:
            raise Breach("NODE and OBJECT take only A-Za-z0-9_-")
        self.configs.pop(topic, None)
        if not payload:
            return
        config = json.loads(payload)
        check_config(match[1], config)
        require(all(other["unique_id"] != config["unique_id"] for other in self.configs.values()),
                "unique_id is unique")
        self.configs[topic] = config
        for other in [config["state_topic"], *availability_topics(config)]:
            connection.subscribe(other)

    def take(self, connection, topic, payload):
        if topic.endswith("/config"):
            self.discover(connection, topic, payload)
            return
        self.payloads[topic] = payload
        for config in self.configs.values():
            if topic == config["state_topic"]:
                self.states[topic] = read_payload(config, payload, check_state)
            elif topic in availability_topics(config):
                require(payload in ("online", "offline"), "availability is online or offline")

    def entities(self, lights=True):
        return {config["name"]: {
            **self.states.get(config["state_topic"], {}),
            "available": all(self.payloads.get(t) == "online" for t in availability_topics(config)),
            "config": config,
        } for config in self.configs.values() if ("schema" in config) == lights}

    def save(self):
        for name, lights in ("controls.json", False), ("entities.json", True):
            with open("entities.new", "w") as file:
                file.write(json.dumps(self.entities(lights)))
            os.replace("entities.new", name)

    def serve(self, connection):
        connection.subscribe(self.prefix + "/+/+/+/config")
        connection.publish(self.prefix + "/status", "online")
        for topic, payload in connection.messages():
            with open("heard", "a") as file:
                print(topic, file=file)
            try:
                self.take(connection, topic, payload)
            except (Breach, KeyError, TypeError, ValueError) as breach:
                with open("breaches", "a") as file:
                    print(f"{topic}: {breach!r} in {payload}", file=file)
            self.save()


def run(port, prefix="homeassistant"):
    while True:
        home = HomeAssistant(prefix)
        home.save()
        try:
            home.serve(Connection(port))
        except ConnectionError:
            time.sleep(0.05)


def load(path):
    with open(path) as file:
        return json.load(file)


def command(connection, entity, payload):
    require(entity["available"], "the entity is unavailable")
    read_payload(entity["config"], payload, check_values)
    connection.publish(entity["config"]["command_topic"], payload)


def call(port, name, payload):
    connection = Connection(port)
    command(connection, {**load("controls.json"), **load("entities.json")}[name], payload)
    connection.close()


def restore(port, light, path):
    call(port, light, json.dumps(restoring(load(path)[light])))


def group(port, *rgb):
    for name, light in load("entities.json").items():
        call(port, name, json.dumps(coloring(light["config"], [int(part) for part in rgb])))


def publish(port, topic, retain=""):
    connection = Connection(port)
    for line in sys.stdin:
        connection.publish(topic, line.rstrip("\n"), retain == "retain")
    connection.close()


if __name__ == "__main__":
    ACTIONS = {action.__name__: action for action in (run, call, restore, group, publish)}
    ACTIONS[sys.argv[2]](int(sys.argv[1]), *sys.argv[3:])
