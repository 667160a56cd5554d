#!/usr/bin/python3
"""A GNU Radio flowgraph that sends a tone through `ghclink channel` and takes it back, over ZeroMQ on loopback.

    ghclink channel --input tcp://127.0.0.1:5555 --output tcp://127.0.0.1:5556 --snr 20 &
    ./through_channel.py
"""
import argparse
import time

import numpy as np
import pmt
from gnuradio import analog, blocks, gr, zeromq

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("--send", default="tcp://127.0.0.1:5555", help="where this flowgraph binds its PUSH sink")
parser.add_argument("--receive", default="tcp://127.0.0.1:5556", help="where ghclink binds its output")
parser.add_argument("--samples", type=int, default=1_000_003)
parser.add_argument("--pass-tags", action="store_true", help="send stream tags too; ghclink leaves them out")
args = parser.parse_args()

tone = analog.sig_source_c(1e6, analog.GR_COS_WAVE, 12e3, 1)
head = blocks.head(gr.sizeof_gr_complex, args.samples)
note = {"hz": 12e3, "burst": True, "when": (1, 0.5), "gains": np.ones(3, np.complex64), "names": ["a", 2 + 1j]}
tags = blocks.tags_strobe(gr.sizeof_gr_complex, pmt.to_pmt(note), 10_000)
tagged = blocks.add_cc()
sent, received = blocks.vector_sink_c(), blocks.vector_sink_c()
push = zeromq.push_sink(gr.sizeof_gr_complex, 1, args.send, 100, args.pass_tags)
pull = zeromq.pull_source(gr.sizeof_gr_complex, 1, args.receive, 100, False)

graph = gr.top_block()
graph.connect(tags, (tagged, 1))
graph.connect(tone, tagged, head, push)
graph.connect(head, sent)
graph.connect(pull, received)

# A ZeroMQ source never ends by itself, so stop once everything is back, or after half a minute.
graph.start()
deadline = time.monotonic() + 30
while received.nitems_read(0) < args.samples and time.monotonic() < deadline:
    time.sleep(0.1)
graph.stop()
graph.wait()

x, y = np.array(sent.data()), np.array(received.data())
print(f"sent {len(x)} received {len(y)} difference {10 * np.log10(np.mean(np.abs(y - x) ** 2)):.1f} dB")
