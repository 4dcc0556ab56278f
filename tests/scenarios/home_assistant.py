#!/usr/bin/env python3
"""A stand-in for Home Assistant's MQTT light in the JSON schema, which is strict about its rules.

  home_assistant.py PORT run [PREFIX]       keeps entities.json up to date, by the lights' names
  home_assistant.py PORT call LIGHT JSON    sends a command, if Home Assistant could have sent it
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
REQUIRED = {"schema", "name", "unique_id", "command_topic", "state_topic", "brightness",
            "supported_color_modes", "effect", "effect_list", "device", "origin"}
OPTIONAL = {"availability", "availability_mode", "availability_topic", "color_temp_kelvin",
            "min_kelvin", "max_kelvin"}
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


def check_config(config):
    require(REQUIRED <= config.keys(), f"missing keys: {REQUIRED - config.keys()}")
    require(config.keys() <= REQUIRED | OPTIONAL, "a key is unknown, or gone from discovery")
    require(config["schema"] == "json", "the schema is json")
    require(config["brightness"] is True, "brightness would be multiplied into the colour")
    require(config["effect"] is True and all(type(e) is str for e in config["effect_list"]),
            "effects are a list of names")
    require(config["device"]["identifiers"] and config["origin"]["name"], "device and origin")
    modes = set(config["supported_color_modes"])
    require(modes and modes <= MODES, "the modes are known ones")
    require(len(modes) == 1 or not modes & {"onoff", "brightness"}, "that mode stands alone")
    if "color_temp" in modes:
        require(config["color_temp_kelvin"] is True, "color_temp would be in mireds")
        require(1000 <= config["min_kelvin"] < config["max_kelvin"], "the range of kelvin")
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
        require("rgb" in config["supported_color_modes"], "the light has no colours")
        require(all(is_within(values["color"][part], 0, 255) for part in "rgb"), "color")
    if "color_temp" in values:
        require(is_within(values["color_temp"], config["min_kelvin"], config["max_kelvin"]),
                "color_temp is within the range")


def check_state(config, state):
    check_values(config, state)
    require("brightness" in state, "a state has a brightness")
    require("effect" in state, "without an effect, the old one would stay")
    if state["state"] == "ON":
        mode = state["color_mode"]
        require(mode in config["supported_color_modes"], "color_mode is a supported one")
        require(mode != "rgb" or "color" in state, "the mode rgb comes with a colour")
        require(mode != "color_temp" or "color_temp" in state, "the mode comes with its value")


class HomeAssistant:
    def __init__(self, prefix):
        self.prefix = prefix
        self.configs = {}
        self.payloads = {}

    def discover(self, connection, topic, payload):
        require(re.fullmatch(r"/light/[\w-]+/[\w-]+/config", topic[len(self.prefix):], re.ASCII),
                "NODE and OBJECT take only A-Za-z0-9_-")
        self.configs.pop(topic, None)
        if not payload:
            return
        config = json.loads(payload)
        check_config(config)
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
                check_state(config, json.loads(payload))
            elif topic in availability_topics(config):
                require(payload in ("online", "offline"), "availability is online or offline")

    def save(self):
        entities = {config["name"]: {
            **json.loads(self.payloads.get(config["state_topic"]) or "{}"),
            "available": all(self.payloads.get(t) == "online" for t in availability_topics(config)),
            "config": config,
        } for config in self.configs.values()}
        with open("entities.new", "w") as file:
            json.dump(entities, file)
        os.replace("entities.new", "entities.json")

    def serve(self, connection):
        connection.subscribe(self.prefix + "/light/#")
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


def call(port, light, payload):
    with open("entities.json") as file:
        entity = json.load(file)[light]
    require(entity["available"], "the light is unavailable")
    check_values(entity["config"], json.loads(payload))
    connection = Connection(port)
    connection.publish(entity["config"]["command_topic"], payload)
    connection.close()


def publish(port, topic, retain=""):
    connection = Connection(port)
    for line in sys.stdin:
        connection.publish(topic, line.rstrip("\n"), retain == "retain")
    connection.close()


if __name__ == "__main__":
    {"run": run, "call": call, "publish": publish}[sys.argv[2]](int(sys.argv[1]), *sys.argv[3:])
