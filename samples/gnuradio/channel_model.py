#!/usr/bin/python3
"""GNU Radio's channel model between the two ends of the modem: echoes, offsets, noise and a late start.

    ghclink tx --input README.md --output sent.cf32 --mcs 16 --resource-blocks 25
    ./channel_model.py sent.cf32 heard.cf32
    ghclink rx --input heard.cf32 --output copy.md --resource-blocks 25
"""
import argparse

from gnuradio import blocks, channels, gr

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("input")
parser.add_argument("output")
parser.add_argument("--sample-rate", type=float, default=7.68e6)
parser.add_argument("--carrier-offset", type=float, default=-43_210, help="in Hz")
parser.add_argument("--clock-offset", type=float, default=45, help="how many ppm faster the receiver samples")
parser.add_argument("--snr", type=float, default=20, help="in dB over the whole band, against unit power")
parser.add_argument("--late", type=int, default=54_321, help="samples of noise before the signal")
args = parser.parse_args()

model = channels.channel_model(
    noise_voltage=10 ** (-args.snr / 20),
    frequency_offset=args.carrier_offset / args.sample_rate,
    epsilon=1 / (1 + args.clock_offset * 1e-6),
    taps=[0.5, 0, 0, 0.8j, 0, 0, 0, 0, -0.3, 0, 0, 0, 0, 0, 0.1 + 0.1j],
    noise_seed=1,
)
graph = gr.top_block()
graph.connect(
    blocks.file_source(gr.sizeof_gr_complex, args.input),
    blocks.delay(gr.sizeof_gr_complex, args.late),
    model,
    blocks.file_sink(gr.sizeof_gr_complex, args.output),
)
graph.run()
