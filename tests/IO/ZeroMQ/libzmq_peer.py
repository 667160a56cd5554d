"""One libzmq socket for the tests: TYPE bind|connect ADDRESS [OPTION=VALUE ...].

Each line of input is a command and gets one line of output. Bytes are in base 64, with commas between parts.
"""

import array
import base64
import sys
import time

import zmq

kind, side, address, *options = sys.argv[1:]
settings = dict(option.split("=") for option in options)
context = zmq.Context()
socket = context.socket(getattr(zmq, kind))
socket.rcvtimeo = socket.sndtimeo = socket.linger = 60_000
if kind == "SUB":
    socket.subscribe(settings.pop("subscribe", ""))
for name, value in settings.items():
    setattr(socket, name, int(value))
monitor = socket.get_monitor_socket(zmq.EVENT_DISCONNECTED)
getattr(socket, side)(address)


def encode(parts):
    return ",".join(base64.b64encode(part).decode() for part in parts)


def send(parts=""):
    socket.send_multipart([base64.b64decode(part) for part in parts.split(",")])


def send_counting(messages, samples):
    """Sample n of the stream is n as a 64-bit integer."""
    for start in range(0, int(messages) * int(samples), int(samples)):
        socket.send(array.array("q", range(start, start + int(samples))))


def receive():
    return encode(socket.recv_multipart())


def receive_bytes(count, pause_milliseconds):
    """Joins the last parts of messages until there are enough bytes."""
    received = bytearray()
    while len(received) < int(count):
        if kind == "REQ":
            socket.send(b"\0")
        received += socket.recv_multipart()[-1]
        time.sleep(int(pause_milliseconds) / 1000)
    return encode([received])


def has_message(milliseconds):
    return str(bool(socket.poll(int(milliseconds))))


def was_disconnected():
    return str(bool(monitor.poll(0)))


commands = {f.__name__: f for f in (send, send_counting, receive, receive_bytes, has_message, was_disconnected)}
print("ready", flush=True)
for line in sys.stdin:
    name, *arguments = line.split()
    print(commands[name](*arguments) or "", flush=True)
context.destroy()
