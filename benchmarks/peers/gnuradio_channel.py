#!/usr/bin/python3
"""Sends v2xemu's waveforms through GNU Radio's channel model, and checks that `v2xemu decode` finds each of them.

    gnuradio_channel.py [COMMAND...]

COMMAND runs the tool, and is v2xemu by default. The channel adds noise, a carrier offset, a clock error and echoes.
Exits with 1 unless every signal is found in its place, and nothing else is.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from gnuradio import blocks, channels, gr

TOOL = sys.argv[1:] or ["v2xemu"]
REPEATS = 20
OFFSET_HZ = 120e3
CLOCK_RATIO = 1 + 20e-6

# The model's resampler moves a signal by a few samples, and the carrier offset moves a chirp by one more.
SLACK_SAMPLES = 6

# For each signal: its SNR in dB, and the channel's taps, a sample apart.
CASES = {
    "warning": (10, [1, 0, 0.4j, 0, 0, -0.25, 0, 0, 0, 0, 0.1]),
    "pis": (-18, [1] + [0] * 14 + [0.4j] + [0] * 29 + [-0.25]),
    "sis": (-18, [1] + [0] * 14 + [0.4j] + [0] * 29 + [-0.25]),
}


def v2xemu(*arguments):
    return json.loads(subprocess.run([*TOOL, *arguments, "--json"], check=True, stdout=subprocess.PIPE).stdout)


def send_through_channel(samples, noise_voltage, rate_hz, taps, path):
    graph = gr.top_block()
    channel = channels.channel_model(noise_voltage, OFFSET_HZ / rate_hz, CLOCK_RATIO, taps, noise_seed=1)
    sink = blocks.file_sink(gr.sizeof_gr_complex, path)
    source = blocks.vector_source_c(samples.tolist(), True)
    graph.connect(source, blocks.head(gr.sizeof_gr_complex, REPEATS * len(samples)), channel, sink)
    graph.run()
    sink.close()


def check(kind, snr_db, taps, folder):
    sent = v2xemu("waveform", kind, "--out", f"{folder}/{kind}")
    signal = np.fromfile(sent["data"], "<c8")
    gap = len(signal)
    period = np.pad(signal, gap)
    noise_voltage = np.sqrt(np.mean(abs(signal) ** 2) * np.sum(np.abs(taps) ** 2) / 10 ** (snr_db / 10))
    name = f"{folder}/{kind}-received"
    send_through_channel(period, float(noise_voltage), sent["sample_rate"], taps, name + ".sigmf-data")
    about = {"core:datatype": "cf32_le", "core:version": "1.2.0", "core:sample_rate": sent["sample_rate"]}
    Path(name + ".sigmf-meta").write_text(json.dumps({"global": about, "captures": [], "annotations": []}))

    result = v2xemu("decode", name)
    findings = result["warnings"] + result["interrupts"]
    right = 0
    for repeat in range(REPEATS):
        start = (gap + repeat * len(period)) / CLOCK_RATIO
        right += any(abs(found["sample"] - start) <= SLACK_SAMPLES and found.get("bytes") == sent["bytes"]
                     and found.get("kind", "warning") == kind for found in findings)
    print(f"{kind} at {snr_db} dB: {right} of {REPEATS} found in place, and {len(findings) - right} other findings")
    return right == len(findings) == REPEATS


with tempfile.TemporaryDirectory() as scratch:
    passed = [check(kind, snr_db, taps, scratch) for kind, (snr_db, taps) in CASES.items()]
sys.exit(0 if all(passed) else 1)
