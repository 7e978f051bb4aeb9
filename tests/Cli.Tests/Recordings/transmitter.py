#!/usr/bin/python3
"""A warning transmitter that follows docs/models/modem.md step by step, and shares no code with v2xemu.

    transmitter.py NAME HEX...

writes the SigMF recording NAME, with a packet every 1,000 samples for each message of 24 bytes. It prints the
first message's stages as the page's example does.
"""
import json
import sys
import zlib

import numpy as np

SUBCARRIERS = np.r_[-56:0, 1:57]
DIGITS = ("11321001110002231211210232103302201033132120313010232031"
          "11012020210112330022112000211113303013320223203220101320")
PREAMBLE = np.exp(1j * np.pi * (2 * np.array([int(digit) for digit in DIGITS]) + 1) / 4)
IS_PILOT = np.isin(abs(SUBCARRIERS), [4, 11, 18, 25, 32, 39, 46, 53])


def add_checksum(message):
    return message + zlib.crc32(message).to_bytes(4, "little")


def whiten(frame):
    whitened = bytearray(frame)
    state = int.from_bytes(frame[20:24], "little")
    for i in range(20):
        state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB % 2**64
        z = z ^ (z >> 31)
        whitened[i] ^= z % 256
    return bytes(whitened)


def encode(frame):
    b = np.unpackbits(np.frombuffer(frame, np.uint8), bitorder="little")
    c = np.empty(448, np.uint8)
    c[0::2] = sum(np.roll(b, delay) for delay in (0, 2, 3, 5, 6)) % 2
    c[1::2] = sum(np.roll(b, delay) for delay in (0, 1, 2, 3, 6)) % 2
    return np.delete(c, np.s_[6::7])


def interleave(p):
    m = np.arange(192)
    d = np.empty((2, 192), np.uint8)
    d[0, 37 * m % 192] = p[2 * m]
    d[1, (37 * m + 96) % 192] = p[2 * m + 1]
    return d


def subcarrier_values(d):
    values = PREAMBLE.copy()
    values[~IS_PILOT] = ((1 - 2.0 * d[0::2]) + 1j * (1 - 2.0 * d[1::2])) / np.sqrt(2)
    return values


def symbol(values):
    return np.exp(2j * np.pi * np.outer(np.arange(160) - 32, SUBCARRIERS) / 128) @ values / np.sqrt(112)


def packet(message):
    d = interleave(encode(whiten(add_checksum(message))))
    return np.concatenate([symbol(PREAMBLE), symbol(subcarrier_values(d[0])), symbol(subcarrier_values(d[1]))])


def print_stages(message):
    frame = add_checksum(message)
    p = encode(whiten(frame))
    d = interleave(p)
    stages = {"message": message, "checksum": frame[24:], "whitened": whiten(frame),
              "p": np.packbits(p), "d0": np.packbits(d[0]), "d1": np.packbits(d[1])}
    for name, value in stages.items():
        print(f"{name:<12}{bytes(value).hex()}")
    for n in (1, 160, 320, 479):
        print(f"{f'sample {n}':<12}{packet(message)[n]:.4f}")


def main(name, *texts):
    messages = [bytes.fromhex(text) for text in texts]
    samples = np.concatenate([np.pad(packet(message), (0, 520)) for message in messages])
    samples.astype("<c8").tofile(name + ".sigmf-data")
    with open(name + ".sigmf-meta", "w") as meta:
        json.dump({"global": {"core:datatype": "cf32_le", "core:version": "1.2.0", "core:sample_rate": 20e6},
                   "captures": [{"core:sample_start": 0}], "annotations": []}, meta, indent=2)
    print_stages(messages[0])


if __name__ == "__main__":
    main(*sys.argv[1:])
