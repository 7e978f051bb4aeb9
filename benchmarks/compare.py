#!/usr/bin/env python3
"""Measures v2xemu beside GNU Radio, ns-3 and C++ on this machine, and prints the ratios of processor time.

Run it on an idle Linux machine. It takes about five minutes. On Debian it needs:
g++ gnuradio python3-scipy libns3-dev libgsl-dev libsqlite3-dev libxml2-dev
"""
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections import namedtuple
from pathlib import Path

HERE = Path(__file__).resolve().parent
Run = namedtuple("Run", "cpu_s wall_s peak_mb output")


def run(*command):
    begin = time.perf_counter()
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed:\n{output}")
    return Run(usage.ru_utime + usage.ru_stime, time.perf_counter() - begin, usage.ru_maxrss / 1024, output)


def median_run(*command):
    runs = [run(*command) for _ in range(5)]
    return Run(*(statistics.median(field) for field in list(zip(*runs))[:3]), runs[0].output)


def megasamples(*command):
    return statistics.median(float(re.search(r"([\d.]+) MS/s", run(*command).output)[1]) for _ in range(3))


def row(work, ours, peer, ratio):
    print(f"| {work} | {ours} | {peer} | {ratio} |", flush=True)


def main(scratch):
    for project in (HERE.parent / "src/Cli", HERE / "Benchmarks"):
        run("dotnet", "build", "-c", "Release", "--disable-build-servers", project)
    tool = HERE.parent / "src/Cli/bin/Release/net10.0/v2xemu"
    kernels = HERE / "Benchmarks/bin/Release/net10.0/Benchmarks"
    run("g++", "-O3", "-march=native", "-std=c++20", HERE / "peers/aloha.cpp", "-o", scratch / "aloha")
    run("g++", "-O2", "-std=c++17", HERE / "peers/ns3_heartbeats.cc", "-o", scratch / "ns3",
        *(f"-lns3-{module}" for module in ("core", "network", "mobility", "wifi", "wave", "propagation")))

    def emulate(scenario, threads):
        return median_run(tool, "run", scenario, "--threads", threads, "--out", scratch / "out", "--overwrite")

    print("| Work | v2xemu | Peer | Ratio |\n|---|---|---|---|")
    gnuradio = megasamples(HERE / "peers/gnuradio_detector.py")
    for work, detector, search_hz in (("`paper` detector", "paper", 0), ("`robust` detector, ±240 kHz", "robust", 240_000)):
        ours = megasamples(kernels, "scan", detector, search_hz)
        row(f"Every lag of noise, {work}", f"{ours:.0f} MS/s", f"GNU Radio, {gnuradio:.1f} MS/s", f"{ours / gnuradio:.1f}× as fast")

    one, two = emulate("highway-1000", 1), emulate("highway-1000", 2)
    correlating_s = 1000 * 1.5e-3 * 150 / gnuradio
    row("All of highway-1000, one thread", f"{one.cpu_s:.2f} s",
        f"GNU Radio only correlating 1.5 ms for 1,000 receivers, {correlating_s:.1f} s", f"{one.cpu_s / correlating_s:.2f}× its time")

    ours, ns3 = emulate(HERE / "heartbeats.yaml", 1), run(scratch / "ns3", "--vehicles=1000", "--seconds=1")
    row("One second of 1,000 vehicles' heartbeats", f"{ours.cpu_s:.2f} s", f"ns-3, {ns3.cpu_s:.1f} s", f"{ns3.cpu_s / ours.cpu_s:.0f}× as fast")

    ours = 2e7 / run(tool, "loss", "--k", 30, "--degree", 4, "--trials", "2e7", "--threads", 1).cpu_s
    aloha = 2e6 / run(scratch / "aloha", 30, "2e6", 1, 4).cpu_s
    row("`loss`, coded ALOHA, K = 30, degree 4", f"{ours:,.0f} trials/s", f"C++, {aloha:,.0f} trials/s", f"{ours / aloha:.1f}× as fast")

    print(f"\nhighway-1000 takes {one.wall_s:.2f} s of wall time on one thread and {two.wall_s:.2f} s on two: "
          f"{one.wall_s / two.wall_s:.2f}× as fast, in {two.peak_mb:.0f} MB.")


with tempfile.TemporaryDirectory() as folder:
    main(Path(folder))
