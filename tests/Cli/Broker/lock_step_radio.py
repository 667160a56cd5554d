"""A radio on libzmq that blocks as srsRAN does: NAME leads|follows BLOCK TX,TX,... RX,RX,...

It sends NAME.tx0.cf32 and so on, and saves what it receives as NAME.rx0.cf32 and so on. One that leads sends a block
and then waits for a block; one that follows sends nothing until the last sample of a block has come. It has one
thread and serves one antenna at a time, in replies of random lengths.
"""

import pathlib
import random
import sys

import zmq

SAMPLE_BYTES = 8

name, role, block, tx_addresses, rx_addresses = sys.argv[1:]
block_bytes = SAMPLE_BYTES * int(block)
lengths = random.Random(name)
context = zmq.Context()
context.rcvtimeo = context.sndtimeo = context.linger = 60_000


def open_socket(kind, side, address):
    socket = context.socket(kind)
    getattr(socket, side)(address)
    return socket


transmitters = [open_socket(zmq.REP, "bind", address) for address in tx_addresses.split(",")]
receivers = [open_socket(zmq.REQ, "connect", address) for address in rx_addresses.split(",")]
to_send = [pathlib.Path(f"{name}.tx{antenna}.cf32").read_bytes() for antenna in range(len(transmitters))]
received = [bytearray() for _ in receivers]


def send(end):
    for socket, samples in zip(transmitters, to_send):
        start = end - block_bytes
        while start < end:
            assert socket.recv(), "srsRAN answers nobody after an empty request"
            length = SAMPLE_BYTES * lengths.randint(1, (end - start) // SAMPLE_BYTES)
            socket.send(samples[start : start + length])
            start += length


def receive(end):
    for socket, samples in zip(receivers, received):
        while len(samples) < end:
            socket.send(b"\xff")
            (reply,) = socket.recv_multipart()
            assert reply and len(reply) % SAMPLE_BYTES == 0, f"a reply of {len(reply)} bytes"
            samples += reply


for block_end in range(block_bytes, len(to_send[0]) + 1, block_bytes):
    for step in (send, receive) if role == "leads" else (receive, send):
        step(block_end)
for antenna, samples in enumerate(received):
    pathlib.Path(f"{name}.rx{antenna}.cf32").write_bytes(samples)
context.destroy()
