"""Many clients of the ledd on $LEDCTL_SOCKET: crowd.py COUNT [REQUEST].

Each sends the request and reads nothing, or without one asks for the brightness. Prints "ready",
and stays connected until it is killed.
"""

import os
import signal
import socket
import sys

clients = []
for _ in range(int(sys.argv[1])):
    client = socket.socket(socket.AF_UNIX)
    client.connect(os.environ["LEDCTL_SOCKET"])
    client.sendall(((sys.argv[2:] or ["brightness"])[0] + "\n").encode())
    # Looking at the answer's start shows that the request has been run.
    assert client.recv(2, socket.MSG_PEEK) in (b"ok", b"er")
    clients.append(client)
print("ready", flush=True)
signal.pause()
