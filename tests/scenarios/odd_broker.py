#!/usr/bin/env python3
"""A broker that misbehaves in ways that mosquitto cannot be made to: odd_broker.py PORT WAY

  drop   accepts each login, and hangs up
  full   has no room for another connection, so that an attempt gets no answer
  huge   knows only MQTT 3.1.1, and follows each login with a message of 100 MB

It prints "listening", and then the time of each login that it accepts.
"""

import signal
import socket
import sys
import time

LEVEL_AT = 6  # in the body of CONNECT
HUNDRED_MB = b"\x80\xc2\xd7\x2f"


def read_login(client):
    with client.makefile("rb") as stream:
        stream.read(1)
        length, shift, byte = 0, 0, 128
        while byte & 128:
            byte = stream.read(1)[0]
            length, shift = length | (byte & 127) << shift, shift + 7
        return stream.read(length)


def serve(client, way):
    is_five = read_login(client)[LEVEL_AT] == 5
    if way == "huge" and is_five:
        client.sendall(b"\x20\x02\0\x01")
        return
    print(time.monotonic(), flush=True)
    client.sendall(b"\x20\x03\0\0\0" if is_five else b"\x20\x02\0\0")
    if way == "huge":
        client.sendall(b"\x30" + HUNDRED_MB + b"\0\1x")
        for _ in range(100):
            client.sendall(bytes(10**6))
    else:
        client.recv(1)


def main(port, way):
    server = socket.create_server(("127.0.0.1", int(port)))
    if way == "full":
        server.listen(0)
        with socket.create_connection(server.getsockname()):
            print("listening", flush=True)
            signal.pause()
    print("listening", flush=True)
    while True:
        with server.accept()[0] as client:
            try:
                serve(client, way)
            except ConnectionError:
                pass


if __name__ == "__main__":
    main(*sys.argv[1:])
